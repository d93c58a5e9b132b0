#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::leg {

// From "calling" to "cancelling" the user agent sent the INVITE; from "offered" to "bye_held" it received it.
BOOST_DEFINE_FIXED_ENUM_CLASS(State, std::uint8_t, idle, calling, ringing, cancel_held, cancelling, offered, answered,
                              bye_held, confirmed, ended)
// "start", "accept" and "release" come from the call. "timeout" is 64*T1 without what the last message called for: a
// response to the INVITE, a final one after the CANCEL, or the ACK of the answer.
BOOST_DEFINE_ENUM_CLASS(Event, start, accept, release, provisional, success, failure, invite, cancel, ack, bye, timeout)
BOOST_DEFINE_ENUM_CLASS(Fact, none)
BOOST_DEFINE_ENUM_CLASS(Effect, send_invite, send_cancel, send_ack, abandon, send_answer, send_refusal, send_487,
                        send_bye, accept_bye, report_answer, report_end)

/// One INVITE and its dialog at a user agent, above the transactions.
using Leg = Machine<State, Event, Fact, Effect>;

const Table& table();

/// Whether requests other than ACK and BYE may pass.
constexpr bool is_up(State state) { return state == State::answered || state == State::confirmed; }
constexpr bool is_open(State state) { return state != State::idle && state != State::ended; }

}  // namespace mayday::machines::leg
