#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::pc5_delivery {

// "declined": the UE has not answered the offer with a 200, though it may have got it.
BOOST_DEFINE_ENUM_CLASS(State, unicast, offered, multicast, declined)
// The relay has "wanted" multicast for the group, or "unwanted" it. A failure and no response are both "unconfirmed".
BOOST_DEFINE_ENUM_CLASS(Event, wanted, unwanted, confirmed, unconfirmed, packet)
BOOST_DEFINE_ENUM_CLASS(Fact, none)
BOOST_DEFINE_ENUM_CLASS(Effect, send_info, send_unicast, send_multicast)

/// How the relay delivers a group's media to one Remote UE.
using Delivery = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::pc5_delivery
