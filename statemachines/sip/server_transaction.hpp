#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::server {

BOOST_DEFINE_ENUM_CLASS(State, idle, trying, proceeding, completed, confirmed, accepted, terminated)
// "provisional", "success" and "failure" are responses from the transaction's user.
BOOST_DEFINE_ENUM_CLASS(Event, request, ack, provisional, success, failure, abandon, trying_timer, timer_g, timer_h,
                        timer_i, timer_j, timer_l)
BOOST_DEFINE_ENUM_CLASS(Fact, reliable)
BOOST_DEFINE_ENUM_CLASS(Effect, pass_up, send_trying, send_response, resend_response, stop_timers, start_trying_timer,
                        start_timer_g, double_timer_g, start_timer_h, start_timer_i, start_timer_j, start_timer_l)

using Transaction = Machine<State, Event, Fact, Effect>;

const Table& invite_table();
const Table& non_invite_table();

constexpr Event event_for(int status) {
  return status < 200 ? Event::provisional : status < 300 ? Event::success : Event::failure;
}

}  // namespace mayday::machines::server
