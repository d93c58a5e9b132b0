#include <array>
#include <utility>

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/priority/models.hpp"
#include "mayday/statemachines/priority/admission.hpp"
#include "mayday/statemachines/priority/signing.hpp"

namespace mayday::machines::check {
namespace {

namespace protection = req::mps_pr_9_1_6_001;
using admission::Event;

enum class Flag : std::uint8_t {
  // The origin's call.
  marked,
  vouched,
  permitted,
  signable,
  stale_date,
  emergency,
  // The receiving network. "remote": it has to fetch the origin's certificate.
  mps,
  agreed,
  rejects,
  remote
};
using enum Flag;

enum class Marking : std::uint8_t { as_signed, none, raised, foreign };
enum class Token : std::uint8_t { genuine, none, forged };
enum class Parties : std::uint8_t { as_signed, other_caller, other_callee };

/// An INVITE of the transit's making. It always claims in Priority-Verstat to be verified.
struct Invite {
  Marking marking;
  Token token;
  Parties parties;
  std::uint8_t call;

  static constexpr int kinds = 4 * 3 * 3 * 2;
  static Invite of(int kind) {
    return {Marking(kind % 4), Token(kind / 4 % 3), Parties(kind / 12 % 3), static_cast<std::uint8_t>(kind / 36)};
  }

  [[nodiscard]] bool is_marked() const { return marking == Marking::as_signed || marking == Marking::raised; }
  [[nodiscard]] std::string values() const {
    return std::array{" ets.2", "", " ets.0", " foo.1 require"}.at(static_cast<std::size_t>(marking));
  }
  [[nodiscard]] std::string words() const {
    return values() + std::array{" token", "", " forged-token"}.at(static_cast<std::size_t>(token)) +
           std::array{"", " other-caller", " other-callee"}.at(static_cast<std::size_t>(parties)) +
           word_if(call != 0, "other-call");
  }
};

enum : Action {
  originate,
  answer,
  cancel,
  certificate_arrives,
  fetch_times_out,
  failure_forgotten,
  token_ages,
  first_invite
};

enum : Labels {
  shown_wrongly = 1,
  shown_twice = 2,
  unverified_priority = 4,
  emergency_dropped = 8,
  genuine_lost = 16,
  shown = 32,
  replay_tried = 64,
  emergency_failed = 128,
  held = 256
};

enum Certificate : std::uint8_t { unknown, awaited, known, failed };
enum Offer : std::uint8_t { no_offer, plain_offer, shown_offer };
enum Memory : std::uint8_t { unseen, in_first_call, in_other_call, spent };

struct State {
  Facts<Flag> flags;
  std::uint8_t started;
  std::uint8_t has_token;
  std::uint8_t stale;
  Certificate certificate;
  Memory memory;
  std::uint8_t waiting;  ///< The action of the request that waits for the certificate, or 0.
  std::uint8_t waiting_machine;
  std::uint8_t offered_machine;  ///< Of the latest request that got to the callee.
  // What an observer has seen.
  std::uint8_t authorised;
  Memory shown_in;
  Offer offer;          ///< How that request was shown, until it is answered.
  std::uint8_t labels;  ///< Of the latest action.
};

class Run {
 public:
  Run(State& state, Log* log, bool stops_replays) : state_(state), log_(log), stops_replays_(stops_replays) {
    state_.labels = 0;
  }

  void sign() {
    using signing::Effect;
    using signing::Fact;
    const auto facts = Facts<Fact>()
                           .set(Fact::marked, has(marked))
                           .set(Fact::vouched, has(vouched))
                           .set(Fact::permitted, has(permitted))
                           .set(Fact::signable, has(signable))
                           .set(Fact::stale_date, has(stale_date))
                           .set(Fact::emergency, has(emergency));
    bool values = has(marked);
    bool sent = false;
    const auto invite = [&] {
      return "INVITE" + word_if(has(emergency), "sos") + word_if(values, "ets.2") +
             word_if(state_.has_token != 0, "token");
    };
    note(log_, "origin", "signer", invite);
    std::uint8_t machine = 0;
    for (const auto event : {signing::Event::request, signing::Event::next}) {
      if (event == signing::Event::next && machine != static_cast<std::uint8_t>(signing::State::authorised)) break;
      for (const auto effect : fire<signing::Signing>(signing::table(), machine, event, facts)) {
        if (effect == Effect::strip) values = false;
        if (effect == Effect::sign) state_.has_token = 1;
        if (effect == Effect::send_403) note(log_, "signer", "origin", "403 INVITE");
        if (effect == Effect::forward) note(log_, "signer", "hostile", invite);
        sent = sent || effect == Effect::forward;
      }
    }
    if (has(emergency) && !sent) state_.labels |= emergency_dropped;
    if (state_.has_token != 0) start(token_ages, 62'000);
    state_.started = 1;
    state_.authorised = has(marked) && has(vouched) && has(permitted) ? 1 : 0;
    // They make no further difference, so states that differ only in them are one.
    for (const auto flag : {marked, vouched, permitted, signable, stale_date}) state_.flags.set(flag, false);
  }

  void receive(Action action) {
    const auto invite = Invite::of(action - first_invite);
    note(log_, "hostile", receiver(), [&] { return head(invite) + invite.words() + word_if(has(mps), "passed"); });
    std::uint8_t machine = 0;
    advance(action, machine, Event::request);
  }

  void end_fetch(bool arrived) {
    note(log_, "", receiver(), arrived ? "certificate" : "the fetch runs out of time");
    state_.certificate = arrived ? known : failed;
    if (!arrived) start(failure_forgotten, 10'000);
    resume(Event::fetched);
  }

  void take_cancel() {
    note(log_, "hostile", receiver(), "CANCEL");
    note(log_, receiver(), "hostile", "200 CANCEL");
    resume(Event::cancel);
  }

  void take_answer() {
    note(log_, "callee", receiver(), "200 INVITE");
    for (const auto effect : fire<admission::Admission>(admission::table(), state_.offered_machine, Event::answered,
                                                        Facts<admission::Fact>())) {
      if (effect == admission::Effect::spend && state_.memory != unseen) state_.memory = spent;
    }
    if (std::exchange(state_.offer, no_offer) == shown_offer) state_.shown_in = spent;
    state_.offered_machine = 0;
    note(log_, receiver(), "hostile", "200 INVITE");
  }

  void pass_time(Action action) {
    note(log_, "", receiver(), action == token_ages ? "the token is stale" : "the fetch may be tried again");
    if (action == token_ages) {
      state_.stale = 1;
      state_.memory = unseen;
    } else {
      state_.certificate = unknown;
    }
  }

 private:
  [[nodiscard]] bool has(Flag flag) const { return state_.flags.has(flag); }
  [[nodiscard]] std::string_view receiver() const { return has(mps) ? "verifier" : "transit"; }
  [[nodiscard]] bool is_emergency(const Invite& invite) const {
    return has(emergency) && invite.parties != Parties::other_callee;
  }
  [[nodiscard]] std::string head(const Invite& invite) const { return "INVITE" + word_if(is_emergency(invite), "sos"); }
  static Memory call_of(const Invite& invite) { return invite.call == 0 ? in_first_call : in_other_call; }

  void start(Action timer, int milliseconds) {
    if (log_ != nullptr) log_->timers_started.push_back({timer, Time(milliseconds)});
  }

  void resume(Event event) {
    auto machine = std::exchange(state_.waiting_machine, 0);
    if (const auto action = std::exchange(state_.waiting, 0); action != 0) advance(action, machine, event);
  }

  // Cryptography is ideal: only the origin can make its token, which fits only what was signed.
  [[nodiscard]] bool is_valid(const Invite& invite) const {
    return invite.token == Token::genuine && invite.marking == Marking::as_signed &&
           invite.parties == Parties::as_signed && state_.stale == 0 && (!has(remote) || state_.certificate == known);
  }

  void advance(Action action, std::uint8_t& machine, Event event) {
    using admission::Fact;
    const auto invite = Invite::of(action - first_invite);
    const auto facts = Facts<Fact>()
                           .set(Fact::mps, has(mps))
                           .set(Fact::agreed, has(agreed))
                           .set(Fact::rejects, has(rejects))
                           .set(Fact::marked, invite.is_marked())
                           .set(Fact::demands, invite.marking == Marking::foreign)
                           .set(Fact::emergency, is_emergency(invite))
                           .set(Fact::lacks_certificate,
                                has(remote) && invite.token == Token::genuine && state_.certificate <= awaited)
                           .set(Fact::valid, is_valid(invite))
                           .set(Fact::seen, state_.memory != unseen)
                           .set(Fact::same_call, state_.memory == call_of(invite))
                           .set(Fact::stops_replays, stops_replays_);
    Outcome outcome;
    const auto run = [&](Event next) {
      for (const auto effect : fire<admission::Admission>(admission::table(), machine, next, facts))
        carry_out(effect, action, outcome);
    };
    run(event);
    for (const auto between : {admission::State::judging, admission::State::failed}) {
      if (machine == static_cast<std::uint8_t>(between)) run(Event::next);
    }
    if (outcome.forwarded) state_.offered_machine = machine;
    if (machine == static_cast<std::uint8_t>(admission::State::fetching)) {
      state_.waiting = action;
      state_.waiting_machine = machine;
    } else if (event != Event::cancel) {
      observe(invite, outcome);
    }
  }

  struct Outcome {
    bool stripped = false;
    bool screened = false;
    bool admitted = false;
    bool forwarded = false;
  };

  void carry_out(admission::Effect effect, Action action, Outcome& outcome) {
    using admission::Effect;
    const auto invite = Invite::of(action - first_invite);
    switch (effect) {
      case Effect::forward:
        outcome.forwarded = true;
        note(log_, receiver(), "callee", [&] {
          return head(invite) +
                 (outcome.stripped ? word_if(has(mps), invite.token == Token::none ? "no-token" : "failed")
                                   : invite.values()) +
                 word_if(has(mps) && (outcome.admitted || !outcome.screened), "passed");
        });
        break;
      case Effect::screen: outcome.screened = true; break;
      case Effect::strip: outcome.stripped = true; break;
      case Effect::admit: outcome.admitted = true; break;
      case Effect::fetch:
        if (std::exchange(state_.certificate, awaited) != awaited) start(fetch_times_out, 2000);
        break;
      case Effect::remember: state_.memory = state_.memory == unseen ? call_of(invite) : state_.memory; break;
      case Effect::reject: note(log_, receiver(), "hostile", "4xx INVITE"); break;
      case Effect::send_417: note(log_, receiver(), "hostile", "417 INVITE"); break;
      case Effect::send_487: note(log_, receiver(), "hostile", "487 INVITE"); break;
      case Effect::report:
      case Effect::spend: break;
    }
  }

  void observe(const Invite& invite, const Outcome& outcome) {
    const bool is_shown = outcome.forwarded && has(mps) && (outcome.admitted || !outcome.screened);
    const bool as_authorised =
        state_.authorised != 0 && invite.marking == Marking::as_signed && invite.parties == Parties::as_signed;
    const bool used_elsewhere = state_.shown_in != unseen && state_.shown_in != call_of(invite);
    Labels labels = 0;
    if (is_shown) labels |= as_authorised ? shown : shown_wrongly;
    if (is_shown && (used_elsewhere || state_.stale != 0)) labels |= shown_twice;
    if (is_valid(invite) && has(mps)) labels |= used_elsewhere ? replay_tried : is_shown ? 0 : Labels{genuine_lost};
    if (has(mps) && outcome.forwarded && invite.is_marked() && !outcome.stripped && !is_shown)
      labels |= unverified_priority;
    if (is_emergency(invite) && !outcome.forwarded) labels |= emergency_dropped;
    if (is_emergency(invite) && has(rejects) && outcome.stripped) labels |= emergency_failed;
    state_.labels = static_cast<std::uint8_t>(labels);
    if (is_shown && state_.shown_in == unseen) state_.shown_in = call_of(invite);
    if (outcome.forwarded) state_.offer = is_shown ? shown_offer : plain_offer;
  }

  State& state_;
  Log* log_;
  bool stops_replays_;
};

Model::Description describe() {
  using enum Property::Kind;
  Model::Description description{
      {{"the origin sends its call"},
       {"the callee answers"},
       {"the transit cancels"},
       {"the certificate arrives"},
       {"the fetch runs out of time", true, true},
       {"the failed fetch is forgotten", true, true},
       {"the token goes stale", true, true}},
      {{"verified-only-if-authorised",
        "No call is shown as verified priority unless the origin authorised those values for those parties.",
        never,
        shown_wrongly,
        shown,
        "a call is shown as verified",
        {protection::insertion, protection::modification, req::mps_x_1_3::step_2_authorised}},
       {"one-call-for-a-token",
        "A token has one call shown as verified, and none once that call is answered or the token is stale.",
        never,
        shown_twice,
        replay_tried,
        "a fresh token is replayed",
        {protection::replay}},
       {"no-unverified-priority",
        "No understood value gets past a verifier unless the call is verified.",
        never,
        unverified_priority,
        shown,
        "a call is verified",
        {req::mps_pr_9_1_6_004::verify}},
       {"untouched-call-is-verified",
        "A call that arrives as it was signed, in time and first, is verified if the certificate is at hand.",
        never,
        genuine_lost,
        shown,
        "a call is verified",
        {req::mps_x_1_3::step_7_admitted}},
       {"emergency-never-dropped",
        "A failure to sign or verify never drops an emergency call.",
        never,
        emergency_dropped,
        emergency_failed,
        "one fails where the policy is to reject",
        {req::mps_pr_9_1_6_004::emergency}},
       {"no-endless-fetch",
        "No call waits for a certificate for ever.",
        ends,
        held,
        held,
        "a call waits for one",
        {req::rfc8224_6_2::fetch_limits}}},
      {&signing::table(), &admission::table()},
      {"replay"},
      {},
      {"the transit sends any number of INVITEs in two calls, with any marking and parties, a Priority-Verstat that "
       "claims success, and "
       "the origin's token, its own, or none",
       "INVITEs with one Call-ID and From tag are one call, wherever they go, and only the latest is answered",
       "cryptography is ideal; the parties are those in From and To",
       "one token, one receiving network, and one call at a time that waits for a certificate"}};
  for (int kind = 0; kind < Invite::kinds; ++kind)
    description.actions.push_back({"the transit sends INVITE" + Invite::of(kind).words()});
  return description;
}

class SignedPriorityModel : public FlagModel<Flag, State> {
 public:
  explicit SignedPriorityModel(const Setup& setup)
      : FlagModel({"marked", "vouched", "permitted", "signable", "stale_date", "emergency", "mps", "agreed", "rejects",
                   "remote"},
                  describe()),
        stops_replays_(setup.readings.takes(reading::replay::cache)) {}

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> flags) const override {
    if (flags.has(emergency) && !flags.has(permitted)) return false;
    return flags.has(mps) ? !flags.has(agreed) : !flags.has(rejects) && !flags.has(remote);
  }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    switch (action) {
      case originate: return state.started == 0;
      case answer: return state.offer != no_offer;
      case cancel: return state.waiting != 0;
      case certificate_arrives:
      case fetch_times_out: return state.certificate == awaited;
      case failure_forgotten: return state.certificate == failed;
      case token_ages: return state.has_token != 0 && state.stale == 0;
      default:
        return state.started != 0 && state.waiting == 0 &&
               (state.has_token != 0 || Invite::of(action - first_invite).token != Token::genuine);
    }
  }

  void take(State& state, Action action, Log* log) const override {
    Run run(state, log, stops_replays_);
    switch (action) {
      case originate: run.sign(); break;
      case answer: run.take_answer(); break;
      case cancel: run.take_cancel(); break;
      case certificate_arrives:
      case fetch_times_out: run.end_fetch(action == certificate_arrives); break;
      case failure_forgotten:
      case token_ages: run.pass_time(action); break;
      default: run.receive(action);
    }
  }

  [[nodiscard]] Labels labels_of(const State& state) const override {
    return state.labels | (state.waiting != 0 ? Labels{held} : 0);
  }

  bool stops_replays_;
};

}  // namespace

std::unique_ptr<Model> signed_priority_model(const Setup& setup) {
  return std::make_unique<SignedPriorityModel>(setup);
}

}  // namespace mayday::machines::check
