#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::entry {

// From "screened" to "routing" the machine is between two steps of the clause, and moves on by the event "next".
BOOST_DEFINE_ENUM_CLASS(State, idle, screened, public_traffic, emergency, ordinary, routing, forwarded, cancelled,
                        ended)
// "use_proxy" is a 305, and "redirect" any other 3xx. Other responses meet only the plain proxy.
BOOST_DEFINE_ENUM_CLASS(Event, request, next, use_proxy, redirect, cancel, release)
BOOST_DEFINE_ENUM_CLASS(
    Fact,
    // The source and the IBCF.
    trusted, always_private, gateway,
    // The request. "indicated": it has P-Private-Network-Indication, which may be "allowed" from this source.
    orig_on_top, orig_below, indicated, allowed, sos, known_method, dial_string, further_routes,
    // A 305 is the first one, and names a proxy that can be reached.
    usable_proxy,
    // Readings.
    finds_hidden_orig, unknown_counts, step_4_after_2c, always_i_cscf, recurses)
// "pass_on" hands the event to the plain proxy behaviour of sip/forwarding.hpp.
BOOST_DEFINE_ENUM_CLASS(Effect, send_403, screen, remove_indication, insert_indication, route_to_e_cscf, mark_temporary,
                        route_to_i_cscf, forward, recurse, pass_on)

/// One initial or standalone request at the IBCF.
using Entry = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::entry
