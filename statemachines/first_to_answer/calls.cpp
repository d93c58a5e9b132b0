// Which effect of one machine is which event of another.

#include <algorithm>

#include "mayday/statemachines/first_to_answer/client.hpp"
#include "mayday/statemachines/first_to_answer/server.hpp"

namespace mayday::machines {
namespace {

/// Fires a machine of which only the state is kept.
template <class Effect, class State, class Event, class Fact = leg::Fact>
Effects<Effect> advance(const Table& table, State& state, Event event, Facts<Fact> facts = {}) {
  Machine<State, Event, Fact, Effect> machine(table, state);
  const auto effects = machine.fire(event, facts);
  state = machine.state();
  return effects;
}

}  // namespace

namespace mcptt_server {

void Call::request(Facts<Fact> facts) {
  on_leg(caller, leg::Event::invite);
  fire(Event::request, caller, facts);
}

void Call::on_leg(std::size_t index, leg::Event event) {
  for (const auto effect : advance<leg::Effect>(leg::table(), legs.at(index), event)) {
    carry_out(effect, index);
    if (effect == leg::Effect::report_answer) fire(Event::answer, index);
    if (effect != leg::Effect::report_end) continue;
    const bool pending = std::any_of(legs.begin() + 1, legs.begin() + 1 + invitees, leg::is_open);
    fire(index == caller ? Event::caller_ended : Event::invitee_ended, index,
         Facts<Fact>().set(Fact::pending, pending));
  }
}

void Call::fire(Event event, std::size_t index, Facts<Fact> facts) {
  for (const auto effect : advance<Effect>(table(), state, event, facts)) {
    carry_out(effect, index);
    pass_down(effect, index);
  }
}

void Call::pass_down(Effect effect, std::size_t index) {
  const auto tell_invitees = [&](leg::Event event, std::size_t except) {
    for (std::size_t other = 1; other <= invitees; ++other) {
      if (other != except) on_leg(other, event);
    }
  };
  switch (effect) {
    case Effect::refuse_stranger:
    case Effect::refuse_undecryptable:
    case Effect::refuse_request:
    case Effect::release_caller: on_leg(caller, leg::Event::release); break;
    case Effect::fork: tell_invitees(leg::Event::start, caller); break;
    case Effect::select:
      winner = static_cast<std::uint8_t>(index);
      on_leg(caller, leg::Event::accept);
      break;
    case Effect::release_others: tell_invitees(leg::Event::release, index); break;
    case Effect::release_invitees: tell_invitees(leg::Event::release, caller); break;
    case Effect::release_late: on_leg(index, leg::Event::release); break;
    default: break;
  }
}

}  // namespace mcptt_server

namespace mcptt_client {

void Call::request(Facts<Fact> facts) {
  on_leg(leg::Event::invite);
  fire(Event::request, facts);
}

void Call::on_leg(leg::Event event) {
  for (const auto effect : advance<leg::Effect>(leg::table(), leg, event)) {
    carry_out(effect);
    if (effect == leg::Effect::report_answer) fire(Event::answer);
    if (effect == leg::Effect::report_end) fire(Event::leg_ended);
  }
}

void Call::on_key(pck::Event event) {
  const auto facts = facts_for(event).set(pck::Fact::confirmed, leg == leg::State::confirmed);
  for (const auto effect : advance<pck::Effect>(pck::table(), keying, event, facts)) {
    carry_out(effect);
    if (effect == pck::Effect::send_answer) on_leg(leg::Event::accept);
    if (effect == pck::Effect::fail) fire(Event::key_failed);
  }
}

void Call::fire(Event event, Facts<Fact> facts) {
  for (const auto effect : advance<Effect>(table(), state, event, facts)) {
    carry_out(effect);
    switch (effect) {
      case Effect::invite: on_leg(leg::Event::start); break;
      case Effect::key_as_caller: on_key(pck::Event::answered); break;
      case Effect::key_as_answerer: on_key(pck::Event::answering); break;
      case Effect::forget_key: keying = pck::State::ended; break;
      case Effect::refuse_undecryptable:
      case Effect::refuse_request:
      case Effect::release:
      case Effect::release_for_key: on_leg(leg::Event::release); break;
      default: break;
    }
  }
}

}  // namespace mcptt_client
}  // namespace mayday::machines
