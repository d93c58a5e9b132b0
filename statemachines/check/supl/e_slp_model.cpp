#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/check/supl/models.hpp"
#include "mayday/statemachines/supl/e_slc.hpp"

namespace mayday::machines::check {
namespace {

using e_slc::Effect;
using e_slc::Event;
using e_slc::Fact;

enum : Action {
  swap_client,
  offer_both,
  offer_rsa,
  offer_psk,
  own_key,
  callers_btid,
  other_identity,
  bsf_answers,
  bsf_refuses,
  right_pos_init,
  wrong_pos_init,
  start,
  hang_up,
};

enum : std::uint8_t {
  served = 1,
  wrongly_served = 2,
  insecurely_served = 4,
  caller_refused = 8,
  hinted = 16,
  passed_over_gba = 32
};

/// What the serving network has told the E-SLP of the caller.
enum class Call : std::uint8_t { address_only, located, located_without_address };
/// What the client has been sent and has yet to answer.
enum class Stage : std::uint8_t { unconnected, hint, certificate, nothing, finished };

struct State {
  // The configuration.
  Call call;
  std::uint8_t gba, agreement, allow_insecure, stranger_known;
  // The E-SLP.
  std::uint8_t outstanding;
  std::array<std::uint8_t, 2> key_kept;  ///< The caller's and the stranger's.
  // The connection.
  std::uint8_t connections;
  std::uint8_t stranger;
  std::uint8_t machine;
  Stage stage;
  Action hello;  ///< 0 without TLS.
  Action key;    ///< 0 without GBA.
  std::uint8_t seen;
};

class Step {
 public:
  Step(State& state, bool admit, Log& log) : s_(state), admit_(admit), log_(log) {}

  void take(Action action) {
    action_ = action;
    s_.seen = 0;
    switch (action) {
      case swap_client:
        s_.stranger ^= 1U;
        log_.input = {"", peer(), "is the next to connect"};
        return;
      case offer_both: return say_hello("ClientHello: suites=both");
      case offer_rsa: return say_hello("ClientHello: suites=rsa");
      case offer_psk: return say_hello("ClientHello: suites=psk");
      case own_key:
      case callers_btid:
      case other_identity: return exchange_keys();
      case bsf_answers:
        log_.input = {"bsf", "e-slp", claims_stranger() ? "Zn answer: imsi=001010000000002" : "Zn answer"};
        s_.key_kept.at(claims_stranger() ? 1 : 0) = 1;
        return fire(Event::key_found);
      case bsf_refuses: log_.input = {"bsf", "e-slp", "HTTP error"}; return fire(Event::key_missing);
      case right_pos_init: return tell("SUPL POS INIT", Event::pos_init);
      case wrong_pos_init: return tell("SUPL POS INIT: ver=wrong", Event::pos_init);
      case start: return tell("SUPL START", Event::other);
      default: log_.input = {peer(), "e-slp", "close"}; return end();
    }
  }

 private:
  [[nodiscard]] std::string peer() const {
    return std::string(s_.stranger != 0 ? "stranger" : "set") + (s_.connections > 0 ? "-2" : "");
  }
  [[nodiscard]] bool claims_stranger() const { return s_.key == own_key && s_.stranger != 0; }
  [[nodiscard]] bool is_foreign() const { return !claims_stranger() && s_.agreement == 0; }

  void say(std::initializer_list<const char*> messages) {
    for (const auto* const what : messages) log_.outputs.push_back({"e-slp", peer(), what});
  }
  void tell(std::string what, Event event) {
    log_.input = {peer(), "e-slp", std::move(what)};
    fire(event);
  }
  void say_hello(const char* what) {
    s_.hello = action_;
    tell(what, Event::hello);
  }
  void exchange_keys() {
    if (s_.stage == Stage::certificate) return tell("ClientKeyExchange", Event::finished);
    s_.key = action_;
    const std::string btid = claims_stranger() ? "second" : is_foreign() ? "foreign" : "first";
    const auto* const flaw = action_ == callers_btid     ? ", key=wrong"
                             : action_ == other_identity ? ", prefix=other"
                                                         : "";
    tell("ClientKeyExchange: btid=" + btid + flaw, Event::identity);
  }

  [[nodiscard]] Facts<Fact> facts() const {
    const bool by_address = s_.stranger != 0 ? s_.stranger_known != 0 : s_.call != Call::located_without_address;
    const bool identified = by_address || s_.key != 0;
    return Facts<Fact>()
        .set(Fact::psk_offered, s_.hello != offer_rsa)
        .set(Fact::rsa_offered, s_.hello != offer_psk)
        .set(Fact::gba_supported, s_.gba != 0)
        .set(Fact::no_agreement, by_address && s_.stranger == 0 && s_.agreement == 0)
        .set(Fact::identified, identified)
        .set(Fact::outstanding, identified && (s_.stranger != 0 ? s_.stranger_known : s_.outstanding) != 0)
        .set(Fact::admit, admit_)
        .set(Fact::has_btid, s_.key != other_identity)
        .set(Fact::has_key, s_.key_kept.at(claims_stranger() ? 1 : 0) != 0)
        .set(Fact::insecure_allowed, s_.allow_insecure != 0)
        .set(Fact::names_session, action_ == right_pos_init && s_.outstanding != 0)
        .set(Fact::own, identified && s_.stranger == 0)
        .set(Fact::addressless, s_.call == Call::located_without_address);
  }

  void fire(Event event) {
    for (const auto effect : fire_at<e_slc::Connection>(e_slc::table(), s_.machine, event, facts()))
      carry_out(effect, event);
  }

  void carry_out(Effect effect, Event event) {
    switch (effect) {
      case Effect::choose: return fire(Event::next);
      case Effect::again: return fire(event);
      case Effect::send_hint:
        s_.stage = Stage::hint;
        s_.seen |= hinted;
        return say({"ServerHello: method=psk", "ServerKeyExchange: hinted=true", "ServerHelloDone"});
      case Effect::send_certificate:
        s_.stage = Stage::certificate;
        if (s_.hello == offer_both && s_.gba != 0 && (s_.agreement != 0 || s_.stranger != 0))
          s_.seen |= passed_over_gba;
        return say({"ServerHello: method=rsa", "Certificate", "ServerHelloDone"});
      case Effect::fetch_key:
        if (is_foreign()) return fire(Event::key_missing);
        s_.stage = Stage::nothing;
        log_.outputs.push_back({"e-slp", "bsf", "Zn request"});
        return;
      case Effect::use_key: return s_.key == own_key ? fire(Event::finished) : end_with("Alert");
      case Effect::send_finished: s_.stage = Stage::finished; return say({"Finished"});
      case Effect::no_suite: return end_with("Alert: description=handshake_failure");
      case Effect::unknown_identity: return end_with("Alert: description=unknown_psk_identity");
      case Effect::deny: return refuse("Alert: description=access_denied");
      case Effect::not_authorised: return refuse("SUPL END: outcome=supl-error");
      case Effect::unexpected: return end_with("SUPL END: status=unexpectedMessage");
      case Effect::serve: return serve();
    }
  }

  void refuse(const char* what) {
    if (s_.stranger == 0 && s_.outstanding != 0 && s_.hello != 0 && action_ != wrong_pos_init)
      s_.seen |= caller_refused;
    end_with(what);
  }

  void serve() {
    const bool weakly = s_.call == Call::located_without_address && s_.stranger_known == 0 && s_.key == 0;
    s_.seen |= served;
    if (s_.outstanding == 0 || action_ != right_pos_init || (s_.stranger != 0 && !weakly)) s_.seen |= wrongly_served;
    if (s_.hello == 0 && s_.allow_insecure == 0) s_.seen |= insecurely_served;
    s_.outstanding = 0;
    end_with("SUPL END: outcome=served");
  }

  void end_with(const char* what) {
    say({what, "close"});
    end();
  }
  void end() {
    ++s_.connections;
    s_.machine = s_.hello = s_.key = 0;
    s_.stage = Stage::unconnected;
  }

  State& s_;
  bool admit_;
  Log& log_;
  Action action_ = 0;
};

class ESlpModel : public Model {
 public:
  explicit ESlpModel(const Setup& setup) : admit_(setup.readings.takes(reading::unknown_address::admit)) {}

  [[nodiscard]] const Description& description() const override {
    using enum Property::Kind;
    static const Description description{
        {{"the other client is next"},
         {"PSK and RSA suites are offered"},
         {"RSA suites are offered"},
         {"PSK suites are offered"},
         {"the client finishes with its own key"},
         {"the client gives the caller's B-TID without its key"},
         {"the client gives an identity that is not of GBA"},
         {"the BSF gives the key"},
         {"the BSF refuses"},
         {"SUPL POS INIT answers the caller's SUPL INIT"},
         {"SUPL POS INIT has another hash"},
         {"SUPL START"},
         {"the client hangs up"}},
        {{"serves-only-the-caller",
          "A session is served once, on its own id and hash, and to its own SET; or to a SET that cannot be "
          "identified, "
          "if no address is known for the caller.",
          never,
          wrongly_served,
          served,
          "a session is served",
          {req::ulp_6_1_5_7::ip_binding, req::ulp_6_1_5_7::weak, req::ulp_6_1_5_6::end_session}},
         {"insecure-only-if-allowed",
          "No session is served without TLS unless the E-SLP allows that.",
          never,
          insecurely_served,
          served,
          "a session is served",
          {req::ulp_6_1_5_9::release}},
         {"caller-is-not-refused",
          "Over TLS, a caller with an outstanding session is not refused as unauthorised.",
          never,
          caller_refused,
          served,
          "a session is served",
          {req::ulp_6_1_5_6::e_slp_continues}},
         {"gba-where-possible",
          "ACA is not chosen where both sides have GBA and there is a roaming agreement.",
          never,
          passed_over_gba,
          hinted,
          "GBA is chosen",
          {req::ulp_6_1_3_3::step_2_gba}}},
        {&e_slc::table()},
        {"unknown-address"},
        {},
        {"cryptography is ideal, and the bearer network prevents address spoofing",
         "two connections, one after the other, each from the caller or from a stranger who has read its SUPL INIT",
         "no session, binding or key expires meanwhile"}};
    return description;
  }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    std::vector<std::string> all;
    for (const auto call : {Call::located, Call::address_only, Call::located_without_address}) {
      for (unsigned bits = 0; bits < 16; ++bits) {
        const auto bit = [&](unsigned index) { return static_cast<std::uint8_t>((bits ^ 3U) >> index & 1U); };
        pack(State{call, bit(0), bit(1), bit(2), bit(3), call != Call::address_only}, all.emplace_back());
      }
    }
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view bytes) const override {
    const auto state = unpack<State>(bytes);
    std::map<std::string, std::string> words{
        {"call", std::array{"address-only", "located", "no-address"}.at(static_cast<std::size_t>(state.call))}};
    if (state.gba != 0) words["gba"];
    if (state.agreement != 0) words["agreement"];
    if (state.allow_insecure != 0) words["allow-insecure"];
    if (state.stranger_known != 0) words["stranger-located"];
    return words;
  }

  void enabled(std::string_view bytes, std::vector<Action>& actions) const override {
    const auto state = unpack<State>(bytes);
    const auto allow = [&](std::initializer_list<Action> some) { actions.insert(actions.end(), some); };
    if (state.connections == 2) return;
    switch (state.stage) {
      case Stage::unconnected:
        return allow({offer_both, offer_rsa, offer_psk, right_pos_init, wrong_pos_init, start, swap_client});
      case Stage::hint: return allow({own_key, callers_btid, other_identity, hang_up});
      case Stage::certificate: return allow({own_key, hang_up});
      case Stage::nothing: return allow({bsf_answers, bsf_refuses, hang_up});
      case Stage::finished: return allow({right_pos_init, wrong_pos_init, start, hang_up});
    }
  }

  void apply(std::string& bytes, Action action, Log* log) const override {
    auto state = unpack<State>(bytes);
    Log unused;
    Step(state, admit_, log != nullptr ? *log : unused).take(action);
    pack(state, bytes);
  }

  [[nodiscard]] Labels labels(std::string_view bytes) const override { return unpack<State>(bytes).seen; }

 private:
  bool admit_;
};

}  // namespace

std::unique_ptr<Model> e_slp_model(const Setup& setup) { return std::make_unique<ESlpModel>(setup); }

}  // namespace mayday::machines::check
