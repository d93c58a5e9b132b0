#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::remote {

BOOST_DEFINE_ENUM_CLASS(State, unlinked, linked, registered)
// "accepted" is a 200 to its REGISTER, and "lapsed" the end of that registration. "media" is RTP or RTCP from it.
BOOST_DEFINE_ENUM_CLASS(Event, link_request, registering, accepted, lapsed, invite, media, link_lost, sa_r_lost)
// "allowed": the user of a REGISTER, or the group of an INVITE. "unproven": the INVITE lacks the password that is due.
BOOST_DEFINE_ENUM_CLASS(Fact, sa_r, allowed, unproven)
BOOST_DEFINE_ENUM_CLASS(Effect, accept_link, release_link, forget, forward_register, keep_registration, deregister,
                        send_403, send_407, open_session, end_sessions, pass_media)

/// What an ALG relay knows of one Remote UE.
using Remote = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::remote
