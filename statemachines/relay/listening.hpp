#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::listening {

BOOST_DEFINE_ENUM_CLASS(State, unicast, multicast)
// "offered" and "withdrawn" are an INFO with and without a layer-2 group id.
BOOST_DEFINE_ENUM_CLASS(Event, offered, withdrawn, unicast_packet, multicast_packet)
// "own_id": the frame is for the id of the latest offer. "keeps_unicast" is the reading after-info.
BOOST_DEFINE_ENUM_CLASS(Fact, own_id, keeps_unicast)
BOOST_DEFINE_ENUM_CLASS(Effect, send_200, play)

/// Where a Remote UE takes a group's media from on PC5.
using Listening = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::listening
