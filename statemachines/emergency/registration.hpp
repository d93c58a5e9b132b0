#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::registration {

BOOST_DEFINE_ENUM_CLASS(State, unbound, emergency, ordinary, ended)
// "accepted" is a 200 to a REGISTER that lists the contact; "removed" one that ends it, or a NOTIFY that says so.
BOOST_DEFINE_ENUM_CLASS(Event, accepted, removed, expired)
// "sos": the Contact in the 200 has that URI parameter.
BOOST_DEFINE_ENUM_CLASS(Fact, sos)
BOOST_DEFINE_ENUM_CLASS(Effect, store, subscribe, forget)

/// What the P-CSCF knows of one user's contact on one flow. An emergency contact and an ordinary one are two bindings.
using Binding = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::registration
