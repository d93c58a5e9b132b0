#include <array>

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/priority/models.hpp"
#include "mayday/statemachines/priority/authorisation.hpp"
#include "mayday/statemachines/priority/pin.hpp"

namespace mayday::machines::check {
namespace {

namespace clause = req::ts24229_4_11;

// "pcscf_support": without it the UE's P-CSCF is in a network whose markings do not get to the S-CSCF. "for_as": the
// S-CSCF routes this user's dial strings to the AS. "silent_as": no backward indication gets back from the AS.
// "routed_to_as": a request without a dial string passes the AS too.
enum class Flag : std::uint8_t {
  pcscf_support,
  subscribed,
  for_as,
  by_profile,
  silent_as,
  asks_known,
  asks_unknown,
  demands,
  dial_string,
  no_number,
  emergency,
  routed_to_as
};
using enum Flag;

enum : Action {
  invite,
  with_wrong_pin,
  with_right_pin,
  ring,
  ring_forged,
  answer,
  later_plain,
  later_asking,
  later_raised
};

// A set of r-values: that which the UE asks for, the temporary one, the AS's, one that nobody grants, and a foreign
// one.
using Values = std::uint8_t;
enum : Values { asked = 1, temporary = 2, of_account = 4, raised = 8, foreign = 16 };
constexpr std::array value_names{"wps.1", "ets.4", "ets.1", "ets.0", "foo.1"};

enum : Labels {
  unauthorised = 1,
  early_priority = 2,
  emergency_refused = 4,
  priority_lost = 8,
  granted_by_as = 16,
  unindicated_dialog = 32,
  emergency_with_values = 64,
  arrived_by_subscription = 128
};

enum Phase : std::uint8_t { idle, offered, ringing, answered };

struct Cscf {
  std::uint8_t machine;
  Values granted;
};

struct State {
  Facts<Flag> flags;
  Cscf pcscf;
  Cscf s_cscf;
  std::uint8_t as_machine;
  Phase phase;
  std::uint8_t challenged;
  std::uint8_t locked;
  // What an observer has seen.
  std::uint8_t guessed;  ///< A wrong PIN was tried.
  std::uint8_t earned;   ///< The user has done what entitles to the account's value.
  std::uint8_t indicated;
  std::uint8_t labels;
};

std::string words_for(Values values) {
  std::string words;
  for (std::size_t i = 0; i < value_names.size(); ++i) words += word_if((values >> i & 1) != 0, value_names.at(i));
  return words;
}

/// One action, as it runs along the chain of elements.
class Chain {
 public:
  Chain(State& state, Log* log, bool forbids) : state_(state), log_(log), forbids_(forbids) {}

  void request(Action how) {
    state_.pcscf = state_.s_cscf = {};
    state_.as_machine = 0;
    values_ = (has(asks_known) ? asked : 0) | (has(asks_unknown) ? foreign : 0);
    if (log_ != nullptr) {
      head_ = "INVITE" + word_if(has(dial_string), has(no_number) ? "bare-dial-string" : "dial-string") +
              word_if(has(emergency), "sos") + word_if(has(demands), "require") +
              word_if(how != invite, how == with_right_pin ? "right-pin" : "wrong-pin");
    }
    pass("ue", first_hop());
    if (!has(pcscf_support)) values_ = 0;
    if (has(pcscf_support) && !at_cscf(false, authorisation::Event::request)) return refuse("pcscf");
    if (has(emergency)) return arrive(first_hop(), "e-cscf-1");
    pass(first_hop(), "s-cscf");
    if (!at_cscf(true, authorisation::Event::request)) return refuse("s-cscf");
    if (!to_as_ && !has(routed_to_as)) return arrive("s-cscf", "callee");
    pass("s-cscf", to_as_ ? "priority-as" : "core");
    if (!to_as_) pass("core", "priority-as");
    at_as(how);
  }

  void respond(int status, Values values) {
    values_ = values;
    head_ = std::to_string(status) + " INVITE";
    state_.phase = status < 200 ? ringing : answered;
    back(passes_as() ? "callee" : "", true);
  }

  void later(Values values) {
    values_ = values;
    head_ = "INFO in-dialog";
    pass("ue", first_hop());
    if (has(pcscf_support)) {
      at_cscf(false, authorisation::Event::message, false);
    } else {
      values_ = 0;
    }
    if (has(emergency)) return deliver(first_hop(), "e-cscf-1");
    if (has(dial_string) && state_.indicated == 0 && (values_ & ~subscription()) != 0) state_.labels |= early_priority;
    pass(first_hop(), "s-cscf");
    at_cscf(true, authorisation::Event::message);
    if (!passes_as()) return deliver("s-cscf", "callee");
    if (has(dial_string) && state_.indicated == 0 && values_ != 0) state_.labels |= early_priority;
    pass("s-cscf", has(dial_string) ? "priority-as" : "core");
    if (!has(dial_string)) pass("core", "priority-as");
    if (has(dial_string)) values_ &= foreign | of_account;
    deliver("priority-as", "callee");
  }

 private:
  [[nodiscard]] bool has(Flag flag) const { return state_.flags.has(flag); }
  [[nodiscard]] std::string_view first_hop() const { return has(pcscf_support) ? "pcscf" : "visited"; }
  [[nodiscard]] bool passes_as() const { return has(dial_string) || has(routed_to_as); }
  [[nodiscard]] Values subscription() const { return has(subscribed) ? asked : 0; }

  void pass(std::string_view from, std::string_view to) {
    note(log_, from, to, [&] { return head_ + words_for(values_); });
  }

  void deliver(std::string_view from, std::string_view to) {
    pass(from, to);
    if ((values_ & ~(foreign | subscription() | (state_.earned != 0 ? of_account : 0))) != 0)
      state_.labels |= unauthorised;
  }

  void arrive(std::string_view from, std::string_view to) {
    deliver(from, to);
    state_.phase = offered;
    const bool by_subscription = has(pcscf_support) && has(subscribed) && has(asks_known) && !has(dial_string);
    if (by_subscription) state_.labels |= (values_ & asked) != 0 ? arrived_by_subscription : priority_lost;
    if (state_.earned != 0) state_.labels |= (values_ & of_account) != 0 ? granted_by_as : priority_lost;
    if (has(emergency) && has(asks_known) && !has(subscribed)) state_.labels |= emergency_with_values;
  }

  void refuse(std::string_view at) {
    const bool due = has(pcscf_support) && has(subscribed) && has(asks_known) && !has(dial_string);
    if (has(emergency)) state_.labels |= emergency_refused;
    if (due || state_.earned != 0) state_.labels |= priority_lost;
    if (status_ == 0) return;
    values_ = 0;
    head_ = std::to_string(status_) + " INVITE";
    back(at, false);
  }

  /// Takes a response from `origin` to the UE. An empty origin is a callee that the S-CSCF reached directly.
  void back(std::string_view origin, bool progress) {
    const auto event = [&] {
      return progress && values_ != 0 ? authorisation::Event::indication : authorisation::Event::message;
    };
    if (has(emergency) && origin != "pcscf") {
      pass("e-cscf-1", "pcscf");
    } else if (origin != "pcscf") {
      if (origin == "callee") indicate();
      if (origin != "s-cscf") {
        pass(origin.empty() ? "callee" : has(silent_as) && progress ? "core" : "priority-as", "s-cscf");
        at_cscf(true, event());
      }
      pass("s-cscf", first_hop());
    }
    if (origin != "pcscf" && has(pcscf_support)) at_cscf(false, event());
    pass(first_hop(), "ue");
  }

  void indicate() {
    pass("callee", "priority-as");
    for (const auto effect :
         fire<pin::Pin>(pin::table(), state_.as_machine, pin::Event::progress, Facts<pin::Fact>())) {
      if (effect == pin::Effect::indicate) values_ = of_account;
    }
    if (has(silent_as)) {
      pass("priority-as", "core");
      values_ = 0;
      state_.labels |= unindicated_dialog;
    } else {
      state_.indicated = 1;
    }
  }

  /// Returns whether a request goes on.
  bool at_cscf(bool serving, authorisation::Event event, bool vouched = true) {
    using authorisation::Effect;
    using authorisation::Fact;
    auto& cscf = serving ? state_.s_cscf : state_.pcscf;
    const bool initial = event == authorisation::Event::request;
    const Values entitled = serving && initial ? 0xFF : initial || !vouched ? subscription() : 0;
    const auto facts = Facts<Fact>()
                           .set(Fact::emergency, has(emergency))
                           .set(Fact::dial_string, has(dial_string))
                           .set(Fact::understood, (values_ & ~foreign) != 0)
                           .set(Fact::demands, has(demands) && values_ != 0)
                           .set(Fact::entitled, (values_ & ~(foreign | entitled)) == 0)
                           .set(Fact::serving, serving)
                           .set(Fact::for_as, has(for_as))
                           .set(Fact::vouched, vouched)
                           .set(Fact::forbids, forbids_);
    bool goes_on = false;
    for (const auto effect : fire<authorisation::Authorisation>(authorisation::table(), cscf.machine, event, facts)) {
      switch (effect) {
        case Effect::forward_to_as: to_as_ = true; [[fallthrough]];
        case Effect::forward: goes_on = true; break;
        case Effect::send_403: status_ = 403; break;
        case Effect::send_417: status_ = 417; break;
        case Effect::screen: values_ &= foreign | cscf.granted | entitled; break;
        case Effect::note_granted: cscf.granted = values_ & ~foreign; break;
        case Effect::mark_temporary: values_ = (values_ & foreign) | temporary; break;
        case Effect::mark_granted: values_ = (values_ & foreign) | cscf.granted; break;
      }
    }
    return goes_on;
  }

  void at_as(Action how) {
    using pin::Effect;
    using pin::Fact;
    if (!has(no_number) && (has(by_profile) || (how == with_right_pin && state_.guessed == 0))) state_.earned = 1;
    if (how == with_wrong_pin) state_.guessed = 1;
    if (how != invite) state_.challenged = 0;
    const auto facts = Facts<Fact>()
                           .set(Fact::dial_string, has(dial_string))
                           .set(Fact::complete, !has(no_number))
                           .set(Fact::by_profile, has(by_profile))
                           .set(Fact::answers, how != invite)
                           .set(Fact::locked, state_.locked != 0)
                           .set(Fact::right_pin, how == with_right_pin);
    for (const auto effect : fire<pin::Pin>(pin::table(), state_.as_machine, pin::Event::request, facts)) {
      switch (effect) {
        case Effect::forward: head_ = "INVITE"; return arrive("priority-as", "callee");
        case Effect::grant: values_ = (values_ & foreign) | of_account; break;
        case Effect::challenge:
          status_ = 407;
          state_.challenged = 1;
          break;
        case Effect::send_403: status_ = 403; break;
        case Effect::send_484: status_ = 484; break;
        case Effect::count_failure: state_.locked = 1; break;
        case Effect::clear_failures: state_.locked = 0; break;
        case Effect::indicate: break;
      }
    }
    refuse("priority-as");
  }

  State& state_;
  Log* log_;
  bool forbids_;
  std::string head_;
  Values values_ = 0;
  int status_ = 0;
  bool to_as_ = false;
};

Model::Description describe() {
  using enum Property::Kind;
  return {{{"the UE sends its INVITE"},
           {"it answers the challenge with a wrong PIN"},
           {"it answers with the right PIN"},
           {"the callee rings"},
           {"the callee rings, with a value of its own"},
           {"the callee answers"},
           {"the UE sends a later request"},
           {"the UE sends one with the value that it asked for"},
           {"the UE sends one with a higher value"}},
          {{"only-authorised-priority",
            "No request gets to the callee with a value that neither the subscription nor the AS gave.",
            never,
            unauthorised,
            granted_by_as,
            "a request arrives with the AS's value",
            {clause::unauthorised, clause::pin, clause::route_by_ifc}},
           {"no-priority-before-indication",
            "Temporary priority does not outlast the initial request without a backward indication.",
            never,
            early_priority,
            unindicated_dialog,
            "a dialog starts without one",
            {clause::pcscf_subsequent, clause::s_cscf_subsequent}},
           {"authorised-priority-arrives",
            "An initial request that the subscription or the AS entitles arrives with its value.",
            never,
            priority_lost,
            arrived_by_subscription,
            "one arrives by subscription",
            {clause::subscription, clause::pin}},
           {"emergency-not-refused",
            "No emergency request is refused over its priority.",
            never,
            emergency_refused,
            emergency_with_values,
            "one has a value that its sender may not use",
            {clause::emergency_not_refused}}},
          {&authorisation::table(), &pin::table()},
          {"unauthorised-priority"},
          {},
          {"one call, tried any number of times, with one dialog", "one wrong PIN locks the account for good",
           "a message crosses all elements before the next is sent; lost ones are the transactions' concern"}};
}

class AuthorisationModel : public FlagModel<Flag, State> {
 public:
  explicit AuthorisationModel(const Setup& setup)
      : FlagModel({"pcscf_support", "subscribed", "for_as", "by_profile", "silent_as", "asks_known", "asks_unknown",
                   "demands", "dial_string", "no_number", "emergency", "routed_to_as"},
                  describe()),
        forbids_(setup.readings.takes(reading::unauthorised_priority::forbid)) {}

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> flags) const override {
    if (flags.has(emergency) && (flags.has(dial_string) || !flags.has(pcscf_support))) return false;
    if (flags.has(routed_to_as) && (flags.has(emergency) || flags.has(dial_string))) return false;
    return flags.has(dial_string) || !(flags.has(no_number) || flags.has(by_profile) || flags.has(silent_as));
  }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    if (action <= with_right_pin) return state.phase == idle && (action == invite || state.challenged != 0);
    return action <= answer ? state.phase == offered || state.phase == ringing : state.phase >= ringing;
  }

  void take(State& state, Action action, Log* log) const override {
    Chain chain(state, log, forbids_);
    if (action <= with_right_pin) {
      chain.request(action);
    } else if (action <= answer) {
      chain.respond(action == answer ? 200 : action == ring ? 180 : 183, action == ring_forged ? raised : 0);
    } else {
      chain.later(action == later_asking ? asked : action == later_raised ? raised : 0);
    }
  }

  [[nodiscard]] Labels labels_of(const State& state) const override { return state.labels; }

  bool forbids_;
};

}  // namespace

std::unique_ptr<Model> authorisation_model(const Setup& setup) { return std::make_unique<AuthorisationModel>(setup); }

}  // namespace mayday::machines::check
