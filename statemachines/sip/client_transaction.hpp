#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::client {

// "calling" is the state that RFC 3261 names Trying in the non-INVITE transaction.
BOOST_DEFINE_ENUM_CLASS(State, idle, calling, proceeding, completed, accepted, terminated)
BOOST_DEFINE_ENUM_CLASS(Event, start, provisional, success, failure, transport_error, abandon, timer_a, timer_b,
                        timer_d, timer_e, timer_f, timer_k, timer_m)
BOOST_DEFINE_ENUM_CLASS(Fact, reliable)
BOOST_DEFINE_ENUM_CLASS(Effect, send_request, send_ack, pass_up, report_timeout, report_transport_error, stop_timers,
                        start_timer_a, double_timer_a, start_timer_b, start_timer_d, start_timer_e, double_timer_e,
                        slow_timer_e, start_timer_f, start_timer_k, start_timer_m)

using Transaction = Machine<State, Event, Fact, Effect>;

const Table& invite_table();
const Table& non_invite_table();

constexpr Event event_for(int status) {
  return status < 200 ? Event::provisional : status < 300 ? Event::success : Event::failure;
}

}  // namespace mayday::machines::client
