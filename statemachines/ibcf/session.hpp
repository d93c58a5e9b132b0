#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::session {

// "releasing": the 2xx crossed the CANCEL of a release, and the BYEs wait for its ACK (RFC 3261 15).
BOOST_DEFINE_ENUM_CLASS(State, early, releasing, untimed, timed, ended)
// "accepted" is a 2xx to an INVITE, or to an UPDATE once the dialog is confirmed; "hung_up" the end of a BYE.
BOOST_DEFINE_ENUM_CLASS(Event, accepted, acknowledged, expired, release, hung_up)
// "interval": the IBCF wants session timers, and the 2xx goes upstream with Session-Expires. "released": the IBCF has
// cancelled the INVITE.
BOOST_DEFINE_ENUM_CLASS(Fact, interval, gateway, released)
BOOST_DEFINE_ENUM_CLASS(Effect, start_timer, stop_timer, send_byes, forget)

/// What the IBCF keeps of one dialog that an INVITE started.
using Session = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::session
