#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::pin {

BOOST_DEFINE_ENUM_CLASS(State, idle, granted, ended)
// "progress" is a 1xx or 2xx.
BOOST_DEFINE_ENUM_CLASS(Event, request, progress)
// "complete": a number follows the dial string. "answers": the request has credentials for a nonce that is open.
BOOST_DEFINE_ENUM_CLASS(Fact, dial_string, complete, by_profile, answers, locked, right_pin)
BOOST_DEFINE_ENUM_CLASS(Effect, forward, grant, challenge, send_403, send_484, count_failure, clear_failures, indicate)

/// One request at the AS that is the authorisation point.
using Pin = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::pin
