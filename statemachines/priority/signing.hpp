#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::signing {

BOOST_DEFINE_ENUM_CLASS(State, idle, authorised, ended)
BOOST_DEFINE_ENUM_CLASS(Event, request, next)
// "vouched": it comes from a host that has authorised it, and not just for the time being. "permitted": priority calls
// may go to its destination. "signable": it is an INVITE, and the signer has the authority and a valid certificate.
BOOST_DEFINE_ENUM_CLASS(Fact, marked, vouched, permitted, signable, stale_date, emergency)
BOOST_DEFINE_ENUM_CLASS(Effect, forward, strip, sign, report, send_403)

/// One request at the originating network's signer.
using Signing = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::signing
