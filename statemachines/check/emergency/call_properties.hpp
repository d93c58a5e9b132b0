#pragma once

#include "mayday/statemachines/check/emergency/call_state.hpp"
#include "mayday/statemachines/emergency/request.hpp"

namespace mayday::machines::check::call {

/// What is to hold of an emergency request from this caller. It is written from the clauses, not from the tables.
std::vector<Property> emergency_properties(emergency::Caller caller);

/// What is to hold of any request through a stateful proxy.
std::vector<Property> proxy_properties();

/// Whether the caller's clause makes an emergency request of one with these facts.
bool is_emergency_request(emergency::Caller caller, Facts<emergency::Fact> facts);

Labels labels_of(const State& state);

}  // namespace mayday::machines::check::call
