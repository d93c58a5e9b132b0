#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::uu_delivery {

BOOST_DEFINE_ENUM_CLASS(State, outside, unicast, keying, embms)
// "tuned": the UE's relay has answered the INFO of step 6b. A failure and no response are both "unconfirmed".
BOOST_DEFINE_ENUM_CLASS(Event, invite, tuned, confirmed, unconfirmed, bearer_ends, packet)
// "member": the user is in the group.
BOOST_DEFINE_ENUM_CLASS(Fact, member)
BOOST_DEFINE_ENUM_CLASS(Effect, admit, refuse, send_key, send_end, send_unicast)

/// How the server delivers a group's media to one Remote UE.
using Delivery = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::uu_delivery
