#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/ibcf/models.hpp"
#include "mayday/statemachines/ibcf/entry.hpp"

namespace mayday::machines::check {
namespace {

namespace clause = req::ts24229_5_10_3_2;
using entry::Effect;
using entry::Event;
using entry::Fact;

enum class Flag : std::uint8_t {
  // The source and the IBCF.
  trusted,
  may_be_private,
  always_private,
  append_orig,
  gateway,
  // The request.
  orig_on_top,
  further_routes,
  orig_below,
  indicated,
  wrong_domain,
  sos,
  dial_string,
  unknown_method
};
using enum Flag;

enum : Action { request, use_proxy, unusable_proxy, redirect, answer, cancel, release };

enum : Labels {
  unscreened = 1,
  orig_let_in = 2,
  emergency_astray = 4,
  wrong_recursion = 8,
  unanswered = 16,
  untrusted_entered = 32,
  emergency_entered = 64,
  recursed_once = 128
};

struct State {
  Facts<Flag> flags;
  std::uint8_t machine;
  std::uint8_t started;
  std::uint8_t under_way;
  std::uint8_t cancelled;
  std::uint8_t recursed;
  // The request as it was forwarded.
  std::uint8_t content;
  std::uint8_t hop;
  std::uint8_t labels;
};

enum : std::uint8_t { charging = 1, private_network = 2, foreign_network = 4, esnet = 8, temporary = 16, orig = 32 };
enum : std::uint8_t { by_route, e_cscf, i_cscf, proxy };

class Run {
 public:
  Run(State& state, Log* log, Facts<Fact> readings) : state_(state), log_(log), facts_(readings) {
    facts_.set(Fact::trusted, has(trusted))
        .set(Fact::always_private, has(always_private))
        .set(Fact::gateway, has(gateway))
        .set(Fact::orig_on_top, has(orig_on_top))
        .set(Fact::orig_below, has(orig_below))
        .set(Fact::indicated, has(indicated))
        .set(Fact::allowed, has(may_be_private) && !has(wrong_domain))
        .set(Fact::sos, has(sos))
        .set(Fact::known_method, !has(unknown_method))
        .set(Fact::dial_string, has(dial_string))
        .set(Fact::further_routes, has(further_routes));
  }

  void take_request() {
    state_.started = 1;
    state_.content = charging |
                     (!has(indicated)     ? 0
                      : has(wrong_domain) ? foreign_network
                                          : private_network) |
                     (has(orig_below) ? orig : 0);
    note(log_, "caller", "ibcf", [&] {
      return text() + word_if(has(orig_on_top), "own-route-orig") + word_if(has(further_routes), "further-route");
    });
    run(Event::request);
    for (std::uint8_t last = 0;
         last < state_.machine && state_.machine < static_cast<std::uint8_t>(entry::State::forwarded);) {
      last = state_.machine;
      run(Event::next);
    }
    if (!answered_ && state_.under_way == 0) state_.labels |= unanswered;
  }

  void take_response(Action action) {
    status_ = action == answer ? 200 : action == redirect ? 302 : 305;
    note(log_, hop(), "ibcf", [&] {
      return std::to_string(status_) + " " + method() + word_if(action == use_proxy || action == redirect, "proxy");
    });
    state_.under_way = 0;
    facts_.set(Fact::usable_proxy, action != unusable_proxy && state_.recursed == 0);
    if (action == answer) {
      carry_out(Effect::pass_on);
    } else {
      run(action == redirect ? Event::redirect : Event::use_proxy);
    }
    if (!answered_ && state_.under_way == 0) state_.labels |= unanswered;
  }

  void stop(Action action) {
    note(log_, action == cancel ? "caller" : "", "ibcf", action == cancel ? "CANCEL" : "release");
    if (action == cancel) note(log_, "ibcf", "caller", "200 CANCEL");
    if (action == cancel || has(gateway)) state_.cancelled = 1;
    run(action == cancel ? Event::cancel : Event::release);
  }

 private:
  [[nodiscard]] bool has(Flag flag) const { return state_.flags.has(flag); }
  [[nodiscard]] bool holds(std::uint8_t part) const { return (state_.content & part) != 0; }
  [[nodiscard]] std::string method() const { return has(unknown_method) ? "NEWMETHOD" : "INVITE"; }
  [[nodiscard]] std::string_view hop() const {
    return std::array{"s-cscf", "e-cscf", "i-cscf-1", "proxy"}.at(state_.hop);
  }

  [[nodiscard]] std::string text() const {
    return method() + word_if(has(sos), "sos") + word_if(has(dial_string), "dial-string") +
           word_if(holds(charging), "charging") + word_if(holds(private_network), "private") +
           word_if(holds(foreign_network), "foreign-private") + word_if(holds(esnet), "esnet.1") +
           word_if(holds(temporary), "ets.4") + word_if(holds(orig), "orig");
  }

  void run(Event event) {
    for (const auto effect : fire<entry::Entry>(entry::table(), state_.machine, event, facts_)) carry_out(effect);
  }

  void answer_caller(int status) {
    answered_ = true;
    note(log_, "ibcf", "caller", [&] { return std::to_string(status) + " " + method(); });
  }

  void carry_out(Effect effect) {
    auto& content = state_.content;
    switch (effect) {
      case Effect::send_403: answer_caller(403); break;
      case Effect::screen: content &= ~charging; break;
      case Effect::remove_indication: content &= ~(private_network | foreign_network); break;
      case Effect::insert_indication: content |= private_network; break;
      case Effect::mark_temporary: content |= temporary; break;
      case Effect::route_to_e_cscf:
        state_.hop = e_cscf;
        content |= esnet;
        break;
      case Effect::route_to_i_cscf:
        state_.hop = i_cscf;
        if (has(orig_on_top) && !has(further_routes)) content |= orig;
        break;
      case Effect::forward: enter(); break;
      case Effect::recurse: recurse(); break;
      case Effect::pass_on:
        if (status_ != 0) {
          answer_caller(status_);
        } else {
          note(log_, "ibcf", hop(), "CANCEL");
        }
        break;
    }
  }

  void enter() {
    const bool by_policy = has(append_orig) && !has(orig_on_top);
    if (by_policy) state_.content |= orig;
    state_.under_way = 1;
    note(log_, "ibcf", hop(), [&] { return text(); });
    const bool is_private = has(always_private) || (has(indicated) && has(may_be_private) && !has(wrong_domain));
    if (!has(trusted)) state_.labels |= untrusted_entered;
    if ((!has(trusted) && holds(charging)) || holds(foreign_network) || holds(private_network) != is_private)
      state_.labels |= unscreened;
    if (!has(trusted) && (has(orig_on_top) || has(orig_below))) state_.labels |= orig_let_in;
    if ((has(sos) && !is_private) != (state_.hop == e_cscf && holds(esnet))) state_.labels |= emergency_astray;
    if (state_.hop == e_cscf) state_.labels |= emergency_entered;
  }

  void recurse() {
    // Only the topmost Route's orig outlasts the change of route.
    const bool by_policy = has(append_orig) && !has(orig_on_top);
    if (has(orig_below) && state_.hop != by_route && !by_policy) state_.content &= ~orig;
    state_.labels |= status_ != 305 || state_.cancelled != 0 || state_.recursed != 0 ? wrong_recursion : recursed_once;
    state_.recursed = state_.under_way = 1;
    state_.hop = proxy;
    note(log_, "ibcf", hop(), [&] { return text(); });
  }

  State& state_;
  Log* log_;
  Facts<Fact> facts_;
  int status_ = 0;
  bool answered_ = false;
};

Model::Description describe() {
  using enum Property::Kind;
  return {
      {{"the request arrives"},
       {"a 305 names a proxy"},
       {"a 305 names none"},
       {"a 302 arrives"},
       {"a 200 arrives"},
       {"the caller cancels"},
       {"the IBCF is told to release the call"}},
      {{"enters-screened",
        "No untrusted charging data enters, and a private network is indicated exactly where the source's "
        "configuration says so.",
        never,
        unscreened,
        untrusted_entered,
        "an untrusted request enters",
        {clause::trust, clause::step_1A_removed, clause::step_1B}},
       {"no-orig-from-outside",
        "No request enters with an orig that an untrusted source wrote.",
        never,
        orig_let_in,
        untrusted_entered,
        "an untrusted request enters",
        {clause::untrusted_orig, clause::hidden_orig}},
       {"emergency-goes-to-e-cscf",
        "A request goes to the E-CSCF, with esnet, exactly if it is for an sos URN and not private.",
        never,
        emergency_astray,
        emergency_entered,
        "one goes there",
        {clause::step_2C, clause::step_2C_esnet, clause::step_2C_private}},
       {"recurses-only-on-305",
        "The IBCF recurses only on a 305, only once, and not after a CANCEL.",
        never,
        wrong_recursion,
        recursed_once,
        "it recurses",
        {clause::no_recursion}},
       {"answered-or-under-way",
        "A request that is not under way downstream has its final response.",
        never,
        unanswered,
        recursed_once,
        "a branch ends and another starts",
        {clause::no_recursion, clause::step_4_preconfigured}}},
      {&entry::table()},
      {"hidden-orig", "emergency-route", "unknown-method-emergency", "further-routes", "use-proxy"},
      {},
      {"one request; loss, timers and other responses are the plain proxy's concern, which the model proxy checks"}};
}

class EntryModel : public FlagModel<Flag, State> {
 public:
  explicit EntryModel(const Setup& setup)
      : FlagModel({"trusted", "may_be_private", "always_private", "append_orig", "gateway", "orig_on_top",
                   "further_routes", "orig_below", "indicated", "wrong_domain", "sos", "dial_string", "unknown_method"},
                  describe()) {
    readings_.set(Fact::finds_hidden_orig, setup.readings.takes(reading::hidden_orig::forbid))
        .set(Fact::unknown_counts, setup.readings.takes(reading::unknown_method_emergency::emergency))
        .set(Fact::step_4_after_2c, setup.readings.takes(reading::emergency_route::literal))
        .set(Fact::always_i_cscf, setup.readings.takes(reading::further_routes::i_cscf))
        .set(Fact::recurses, setup.readings.takes(reading::use_proxy::recurse));
  }

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> flags) const override {
    const auto implies = [&](Flag one, Flag other) { return !flags.has(one) || flags.has(other); };
    return implies(always_private, may_be_private) && implies(orig_below, further_routes) &&
           implies(wrong_domain, indicated) && !(flags.has(sos) && flags.has(dial_string));
  }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    if (action == request) return state.started == 0;
    return state.under_way != 0 && (action < cancel || (!state.flags.has(unknown_method) && state.cancelled == 0));
  }

  void take(State& state, Action action, Log* log) const override {
    Run run(state, log, readings_);
    if (action == request) {
      run.take_request();
    } else if (action < cancel) {
      run.take_response(action);
    } else {
      run.stop(action);
    }
  }

  [[nodiscard]] Labels labels_of(const State& state) const override { return state.labels; }

  Facts<Fact> readings_;
};

}  // namespace

std::unique_ptr<Model> ibcf_model(const Setup& setup) { return std::make_unique<EntryModel>(setup); }

}  // namespace mayday::machines::check
