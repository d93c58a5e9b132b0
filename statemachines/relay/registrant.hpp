#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::registrant {

BOOST_DEFINE_ENUM_CLASS(State, idle, trying, resynchronising, answering)
// "start" is the first registration, a refresh or a retry. "failed" is any other final response, or none.
BOOST_DEFINE_ENUM_CLASS(Event, start, challenge, accepted, failed)
// Of the AUTN: its MAC is right, and its sequence number is above the last.
BOOST_DEFINE_ENUM_CLASS(Fact, authentic, fresh)
BOOST_DEFINE_ENUM_CLASS(Effect, send_register, send_answer, send_auts, succeed, give_up)

/// One user's registering, be it the relay's for SA-R or a Remote UE's for SA-1.
using Registrant = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::registrant
