#include "mayday/statemachines/check/supl/set_step.hpp"

#include <algorithm>

#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/check/supl/models.hpp"
#include "mayday/statemachines/supl/e_slc.hpp"
#include "mayday/statemachines/supl/set.hpp"

namespace mayday::machines::check::set {
namespace {

using set_handshake::Effect;
using set_handshake::Event;
using set_handshake::Fact;

constexpr std::array<const char*, init_count> peers{"e-slp", "e-slp-a", "e-slp-a", "e-slp-b", "e-slp-c"};

/// Wires the SET's three machines as the role does, and lets the E-SLC's machine speak for the genuine E-SLP.
class Step {
 public:
  Step(State& state, const spec::Readings& readings, Log* log) : s_(state), readings_(readings), log_(log) {}

  void take(Action action) {
    s_.seen = 0;
    if (action < init_count) return init_arrives(action);
    switch (action) {
      case call_starts: s_.in_call = s_.emergency = 1; return tell_call("call-started", set_call::Event::call_started);
      case call_ends: s_.in_call = 0; return tell_call("call-ended", set_call::Event::call_ended);
      case window_timer:
        s_.window_runs = 0;
        if (s_.in_call == 0) s_.emergency = s_.owed = 0;
        return tell_call("the window ends", set_call::Event::window_over);
      case answer_timer:
        s_.answer_runs = 0;
        if (s_.current == genuine) s_.owed = 0;
        hear("", "no answer in time");
        return fire(Event::error);
      case bootstrap_timer: return end_bootstrapping("", "no answer from the BSF in time", false);
      case bsf_challenges:
        hear("bsf", "Ub challenge");
        s_.ub = Ub::answered;
        return say("bsf", "Ub request: answer=right");
      case bsf_grants: return end_bootstrapping("bsf", "Ub success: lifetime_s=86400", true);
      case bsf_fails: return end_bootstrapping("bsf", "HTTP error", false);
      case btid_expires:
        s_.bsf_has_ks = 0;
        if (log_ != nullptr) log_->input = {"", "bsf", "the B-TID expires"};
        return;
      case genuine_answers: return ask_genuine();
      default: return e_slp_does(action);
    }
  }

 private:
  [[nodiscard]] const char* peer() const { return peers.at(s_.current); }
  [[nodiscard]] bool is_listed(std::uint8_t init) const { return (s_.listed >> init & 1) != 0; }

  void hear(const char* from, const char* what) {
    if (log_ != nullptr) log_->input = {from, "set", what};
  }
  void say(const char* to, const char* what) {
    if (log_ != nullptr) log_->outputs.push_back({"set", to, what});
  }
  void start_timer(Action timer, int seconds) {
    if (log_ != nullptr) log_->timers_started.push_back({timer, std::chrono::seconds(seconds)});
  }

  void init_arrives(std::uint8_t init) {
    hear(peers.at(init), init == misdirecting ? "SUPL INIT: address=ip" : "SUPL INIT");
    if (s_.emergency != 0 && init == genuine) s_.owed = 1;
    if (s_.emergency != 0) s_.sent |= static_cast<std::uint8_t>(1U << init);
    fire(set_call::Event::init, init);
  }

  void tell_call(const char* what, set_call::Event event) {
    hear("", what);
    fire(event, genuine);
  }

  void fire(set_call::Event event, std::uint8_t init) {
    const auto facts = Facts<set_call::Fact>().set(set_call::Fact::emergency);
    for (const auto effect : fire_at<set_call::Call>(set_call::table(), s_.call, event, facts)) {
      switch (effect) {
        case set_call::Effect::queue:
          s_.sent |= static_cast<std::uint8_t>(1U << init);
          s_.waiting.at(s_.waiting_count++) = init;
          fire(set_queue::Event::queued);
          break;
        case set_call::Effect::start_window:
          s_.window_runs = 1;
          start_timer(window_timer, 300);
          break;
        case set_call::Effect::stop_window: s_.window_runs = 0; break;
        case set_call::Effect::abandon:
          s_.waiting = {};
          s_.waiting_count = 0;
          fire(Event::error);
      }
    }
  }

  void fire(set_queue::Event event) {
    auto* const end = s_.waiting.begin() + s_.waiting_count;
    auto* const listed = std::find_if(s_.waiting.begin(), end, [&](auto init) { return is_listed(init); });
    const auto facts = Facts<set_queue::Fact>()
                           .set(set_queue::Fact::waiting, s_.waiting_count > 0)
                           .set(set_queue::Fact::listed, listed != end);
    for (const auto effect : fire_at<set_queue::Queue>(set_queue::table(), s_.queue, event, facts)) {
      auto* const chosen = effect == set_queue::Effect::take_listed ? listed : s_.waiting.begin();
      if (chosen == end) return;
      if (listed != end && !is_listed(*chosen)) s_.seen |= out_of_order;
      if (chosen != s_.waiting.begin()) s_.seen |= overtook;
      s_.current = *chosen;
      *std::copy(chosen + 1, end, chosen) = 0;
      --s_.waiting_count;
      // Each FQDN is met once, so no earlier exchange has ruled GBA out.
      fire(Event::start, Facts<Fact>()
                             .set(Fact::resolved, s_.current != misdirecting)
                             .set(Fact::insecure, s_.kind == Kind::insecure)
                             .set(Fact::gba_possible, s_.kind == Kind::gba));
    }
  }

  void fire(Event event, Facts<Fact> facts = {}) {
    for (const auto effect : fire_at<set_handshake::Handshake>(set_handshake::table(), s_.handshake, event, facts)) {
      carry_out(effect);
    }
  }

  void carry_out(Effect effect) {
    switch (effect) {
      case Effect::offer_both: return offer(Asked::hello_both, "ClientHello: psk=true, rsa=true");
      case Effect::offer_rsa: return offer(Asked::hello_rsa, "ClientHello: psk=false, rsa=true");
      case Effect::connect: s_.connected = 1; return;
      case Effect::note_aca_only: return;
      case Effect::bootstrap:
        s_.ub = Ub::asked;
        start_timer(bootstrap_timer, 5);
        return say("bsf", "Ub request: answer=none");
      case Effect::use_key: return finish(Asked::finished_psk, "ClientKeyExchange: method=psk");
      case Effect::use_rsa: return finish(Asked::finished_rsa, "ClientKeyExchange: method=rsa");
      case Effect::forget_key: s_.has_ks = s_.bsf_has_ks = 0; return;
      case Effect::refuse: return say(peer(), "Alert");
      case Effect::send_position:
        s_.seen |= gave_position;
        if (s_.proved == 0 && s_.kind != Kind::insecure) s_.seen |= to_unauthenticated;
        if (s_.emergency == 0) s_.seen |= outside_emergency;
        return ask(Asked::position, "SUPL POS INIT: answers=true");
      case Effect::next:
        disconnect();
        s_.current = s_.hellos = 0;
        return fire(set_queue::Event::over);
    }
  }

  void disconnect() {
    if (s_.connected != 0) say(peer(), "close");
    s_.connected = s_.answer_runs = s_.e_slc = s_.credentials = s_.proved = 0;
    s_.asked = Asked::nothing;
    s_.ub = Ub::idle;
  }

  void ask(Asked asked, const char* what) {
    s_.asked = asked;
    s_.answer_runs = 1;
    start_timer(answer_timer, 10);
    say(peer(), what);
  }

  void offer(Asked asked, const char* what) {
    disconnect();
    s_.connected = 1;
    if (s_.hellos < 3) ++s_.hellos;
    if (s_.hellos > 1) s_.seen |= s_.hellos == 2 ? fell_back : fell_back_again;
    ask(asked, what);
  }

  void finish(Asked asked, const char* what) {
    s_.asked = asked;
    say(peer(), what);
    say(peer(), "Finished");
  }

  void end_bootstrapping(const char* from, const char* what, bool well) {
    hear(from, what);
    s_.ub = Ub::idle;
    if (well) s_.has_ks = s_.bsf_has_ks = 1;
    fire(well ? Event::bootstrapped : Event::not_bootstrapped);
  }

  // The caller has an outstanding session there, and an address that the serving network has reported.
  void ask_genuine() {
    using enum e_slc::Event;
    switch (s_.asked) {
      case Asked::finished_psk: return tell_genuine(identity);
      case Asked::finished_rsa: return tell_genuine(finished);
      case Asked::position: return tell_genuine(pos_init);
      default: return tell_genuine(hello);
    }
  }

  void tell_genuine(e_slc::Event event) {
    using enum e_slc::Fact;
    using enum e_slc::Effect;
    Facts<e_slc::Fact> facts;
    for (const auto fact : {rsa_offered, identified, outstanding, has_btid, insecure_allowed, names_session, own}) {
      facts.set(fact);
    }
    facts.set(psk_offered, s_.asked == Asked::hello_both).set(gba_supported, s_.genuine_has_gba != 0);
    for (const auto effect : fire_at<e_slc::Connection>(e_slc::table(), s_.e_slc, event, facts)) {
      switch (effect) {
        case choose: tell_genuine(e_slc::Event::next); break;
        case again: tell_genuine(event); break;
        case fetch_key: tell_genuine(s_.bsf_has_ks != 0 ? e_slc::Event::key_found : e_slc::Event::key_missing); break;
        case use_key: tell_genuine(e_slc::Event::finished); break;
        case send_hint: e_slp_does(psk_with_hint); break;
        case send_certificate: e_slp_does(own_certificate); break;
        case send_finished: e_slp_does(right_finished); break;
        case unknown_identity: e_slp_does(disowns_key); break;
        case no_suite:
        case deny: e_slp_does(denies); break;
        case not_authorised:
        case unexpected: e_slp_does(ends_refusing); break;
        case serve: s_.owed = 0; e_slp_does(ends_well);
      }
    }
  }

  void e_slp_does(Action action) {
    static constexpr std::array words{"ServerHello: method=rsa",
                                      "ServerHello: method=rsa, certificate=other-name",
                                      "ServerHello: method=rsa, certificate=untrusted",
                                      "ServerHello: method=psk",
                                      "ServerHello: method=psk, hint=other",
                                      "Finished",
                                      "Finished: forged=true",
                                      "Alert: description=access_denied",
                                      "Alert: description=unknown_psk_identity",
                                      "SUPL END",
                                      "SUPL END: status=invalidSessionId"};
    hear(peer(), words.at(action - own_certificate));
    s_.asked = Asked::nothing;
    if (action >= denies) s_.connected = 0;
    if (action <= psk_without_hint) s_.credentials = action != other_certificate && action != untrusted_certificate;
    const auto facts = Facts<Fact>()
                           .set(Fact::trusted, action != untrusted_certificate)
                           .set(Fact::named, action != other_certificate)
                           .set(Fact::hinted, action == psk_with_hint)
                           .set(Fact::has_key, s_.has_ks != 0 && readings_.takes(reading::second_e_slp::derive))
                           .set(Fact::unknown_key, action == disowns_key)
                           .set(Fact::retry, readings_.takes(reading::unknown_btid::fall_back));
    if (action == right_finished) s_.proved = s_.credentials;
    if (action == forged_finished) say(peer(), "Alert");
    using enum Event;
    fire(std::array{certificate, certificate, certificate, psk, psk, finished, error, error, error, end, refusal}.at(
             action - own_certificate),
         facts);
  }

  State& s_;
  const spec::Readings& readings_;
  Log* log_;
};

}  // namespace

void step(State& state, Action action, const spec::Readings& readings, Log* log) {
  Step(state, readings, log).take(action);
}

}  // namespace mayday::machines::check::set
