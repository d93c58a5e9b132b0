#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::authorisation {

// "individual": each message stands or falls by its own values.
BOOST_DEFINE_ENUM_CLASS(State, idle, individual, temporary, authorised, refused)
// "indication" is a 1xx or 2xx to the initial request that has values, and "message" any other later message.
BOOST_DEFINE_ENUM_CLASS(Event, request, indication, message)
BOOST_DEFINE_ENUM_CLASS(
    Fact,
    // The request. "demands": it has values, and requires the option tag. "entitled": to every understood value.
    emergency, dial_string, understood, demands, entitled,
    // "serving": this is the S-CSCF. "for_as": the user's requests are routed to the AS.
    serving, for_as,
    // A later message comes from within the network.
    vouched,
    // The reading unauthorised-priority.
    forbids)
// "screen" removes the understood values that were neither granted nor subscribed to.
BOOST_DEFINE_ENUM_CLASS(Effect, forward, forward_to_as, send_403, send_417, screen, note_granted, mark_temporary,
                        mark_granted)

/// The priority of one request at a P-CSCF or an S-CSCF. Each dialog that the request starts goes on with a copy.
using Authorisation = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::authorisation
