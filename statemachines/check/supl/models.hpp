#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

// The logs of these models name messages as the vectors of docs/supl.md do: "ServerHello: method=psk, hint=other".
namespace mayday::machines::check {

inline constexpr Bound rogues_bound{"rogues", "the fraudulent E-SLPs that each send a SUPL INIT", 2, 3};

/// A SET, the genuine E-SLP, and fraudulent ones.
std::unique_ptr<Model> set_model(const Setup& setup);
/// An E-SLP with one caller, and a stranger who has read the caller's SUPL INIT.
std::unique_ptr<Model> e_slp_model(const Setup& setup);

/// Fires an event at a machine whose state is kept as a byte.
template <class Machine, class Event, class Facts>
auto fire_at(const Table& table, std::uint8_t& state, Event event, Facts facts) {
  Machine machine(table, static_cast<decltype(Machine(table).state())>(state));
  const auto effects = machine.fire(event, facts);
  state = static_cast<std::uint8_t>(machine.state());
  return effects;
}

}  // namespace mayday::machines::check
