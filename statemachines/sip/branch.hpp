#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::branch {

BOOST_DEFINE_ENUM_CLASS(State, idle, waiting, responding, cancel_held, cancelling, ended)
// "trying" is a 100 and "provisional" any other 1xx; "cancel" comes from the proxy.
BOOST_DEFINE_ENUM_CLASS(Event, start, trying, provisional, success, failure, timeout, transport_error, cancel, timer_c,
                        give_up_timer)
BOOST_DEFINE_ENUM_CLASS(Fact, invite)
BOOST_DEFINE_ENUM_CLASS(Effect, start_timer_c, start_give_up_timer, stop_timer, send_cancel, abandon_transaction,
                        report_response, report_silence, report_stall, report_unreachable)

/// One attempt of a proxy to get a request answered: it sits on a client transaction, and adds CANCEL and Timer C.
using Branch = Machine<State, Event, Fact, Effect>;

const Table& table();

constexpr Event event_for(int status) {
  if (status < 200) return status == 100 ? Event::trying : Event::provisional;
  return status < 300 ? Event::success : Event::failure;
}

}  // namespace mayday::machines::branch
