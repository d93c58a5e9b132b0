#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::admission {

// From "judging" and "failed" the machine moves on by the event "next".
BOOST_DEFINE_ENUM_CLASS(State, idle, fetching, judging, failed, admitted, ended)
// "fetched": every fetch has brought a certificate, failed or run out of time. "answered" is a 2xx.
BOOST_DEFINE_ENUM_CLASS(Event, request, next, fetched, cancel, answered)
BOOST_DEFINE_ENUM_CLASS(Fact,
                        // The network and its policy.
                        mps, agreed, rejects,
                        // The request. "demands": it has values, and requires the option tag.
                        marked, demands, emergency,
                        // Its tokens. "same_call": they were seen only in this call, which is not yet answered.
                        lacks_certificate, valid, seen, same_call,
                        // The reading replay.
                        stops_replays)
// "screen" removes a Priority-Verstat that came with the request.
BOOST_DEFINE_ENUM_CLASS(Effect, forward, screen, strip, fetch, remember, admit, report, reject, spend, send_417,
                        send_487)

/// One request from another network, at an intermediate or the terminating network.
using Admission = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::admission
