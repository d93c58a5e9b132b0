#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::forwarding {

BOOST_DEFINE_ENUM_CLASS(State, pending, cancelled, answered, ended)
// What a branch came to, and the caller's CANCEL. "redirect" is a 3xx, "request_timeout" a 408, "unavailable" a 480,
// "overloaded" a 503, and "error" any other failure. "silence" is a timeout without any response, and "stall" a
// timeout after a provisional one.
BOOST_DEFINE_ENUM_CLASS(Event, provisional, success, redirect, request_timeout, unavailable, overloaded, error, silence,
                        stall, unreachable, cancel)
// "earlier_failure": a previous branch left a failure response that may go upstream.
BOOST_DEFINE_ENUM_CLASS(Fact, invite, earlier_failure)
BOOST_DEFINE_ENUM_CLASS(Effect, relay_response, relay_earlier_failure, send_408, send_487, send_500, send_nothing,
                        cancel_branch)

/// The response context of a proxy that has one branch at a time. A role that tries another branch does so by keeping
/// the event from this machine.
using Forwarding = Machine<State, Event, Fact, Effect>;

const Table& table();

constexpr Event event_for(int status) {
  if (status < 200) return Event::provisional;
  if (status < 300) return Event::success;
  if (status < 400) return Event::redirect;
  if (status == 408) return Event::request_timeout;
  if (status == 480) return Event::unavailable;
  return status == 503 ? Event::overloaded : Event::error;
}

/// Whether a response of this kind is kept in case no later branch brings one.
constexpr bool worth_keeping(Event event) {
  return event == Event::redirect || event == Event::unavailable || event == Event::error;
}

}  // namespace mayday::machines::forwarding
