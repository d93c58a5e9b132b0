#include "mayday/statemachines/emergency/request.hpp"

#include "mayday/spec/ids/emergency.hpp"

namespace mayday::machines::emergency {
namespace {

const Table& table_for(Caller caller) {
  if (caller == Caller::unregistered) return unregistered_table();
  return caller == Caller::emergency_registered ? emergency_registered_table() : registered_table();
}

bool between_steps(State state) { return state >= State::inspecting && state <= State::routing; }

}  // namespace

Request::Request(Caller caller, Facts<Fact> facts, std::size_t e_cscf_count, const spec::Readings& readings)
    : machine_(table_for(caller)),
      facts_(facts),
      e_cscf_count_(e_cscf_count),
      unreachable_is_silence_(readings.takes(reading::transport_error::no_response)),
      retry_bypassed_(readings.takes(reading::e_cscf_behind_s_cscf::untried)) {
  const auto redirect = caller == Caller::registered ? reading::redirect_with_untried::fail_over
                                                     : reading::redirect_after_emergency_registration::fail_over;
  facts_.set(Fact::untried, e_cscf_count > 1)
      .set(Fact::go_round, e_cscf_count > 1 && readings.takes(reading::exhaustion::literal))
      .set(Fact::reject_at_end, readings.takes(reading::exhaustion::alternative_service))
      .set(Fact::ignore_ordinary, readings.takes(reading::unregistered_non_emergency::ignore))
      .set(Fact::redirect_fails_over, readings.takes(redirect))
      .set(Fact::cs_media_wins, readings.takes(reading::cs_media::reject))
      .set(Fact::reject_after_cancel, readings.takes(reading::after_cancel::literal))
      .set(Fact::release_late, readings.takes(reading::late_answer::release));
}

void Request::resume(const Progress& progress) {
  machine_ = RequestMachine(machine_.table(), progress.state);
  facts_ = progress.facts;
  e_cscf_ = progress.e_cscf;
}

Effects<Effect> Request::start() {
  auto effects = fire(Event::request);
  // Each step leads to a later one, so this many are enough.
  for (int steps = 0; steps < static_cast<int>(State::routing) && effects.empty() && between_steps(machine_.state());
       ++steps) {
    effects = fire(Event::next);
  }
  return effects;
}

Effects<Effect> Request::on(forwarding::Event event) {
  using From = forwarding::Event;
  switch (event) {
    case From::provisional: return fire(Event::provisional);
    case From::success: return fire(Event::success);
    case From::redirect: return fire(Event::redirect);
    case From::unavailable: return fire(Event::unavailable);
    case From::silence: return fire(Event::silence);
    case From::cancel: return fire(Event::cancel);
    // A next hop that stalls did respond, and its branch ends as if with a 408 (RFC 3261 16.7 step 6).
    case From::stall:
    case From::request_timeout:
    case From::overloaded:
    case From::unreachable:
    case From::error: break;
  }
  return fire(Event::error);
}

Effects<Effect> Request::on_bearer_refused() { return fire(Event::bearer_refused); }

Effects<Effect> Request::fire(Event event) {
  const auto effects = machine_.fire(event, facts_);
  for (const Effect effect : effects) {
    if (effect == Effect::forward_via_s_cscf) {
      facts_.set(Fact::at_s_cscf);
      if (retry_bypassed_) facts_.set(Fact::first_bypassed).set(Fact::untried);
    }
    if (effect == Effect::try_next_e_cscf) {
      e_cscf_ = (e_cscf_ + 1) % e_cscf_count_;
      facts_.set(Fact::at_s_cscf, false);
      const auto last = facts_.has(Fact::first_bypassed) ? 0 : e_cscf_count_ - 1;
      if (e_cscf_ == last) facts_.set(Fact::untried, false);
    }
  }
  return effects;
}

}  // namespace mayday::machines::emergency
