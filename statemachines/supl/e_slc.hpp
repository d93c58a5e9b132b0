#pragma once

#include "mayday/statemachines/machine.hpp"

/// One connection at the E-SLP. A connection that fails, falls silent or is closed ends without the machine.
namespace mayday::machines::e_slc {

BOOST_DEFINE_ENUM_CLASS(State, idle, choosing, hinted, fetching, gba, aca, open, ended)
// "identity" is a ClientKeyExchange under a PSK suite, and "finished" a Finished that verifies. "other" is a ULP
// message that is neither SUPL POS INIT nor SUPL END.
BOOST_DEFINE_ENUM_CLASS(Event, hello, next, identity, key_found, key_missing, finished, pos_init, other)
// "identified": the SET is known, by its key under GBA and otherwise by its address. "outstanding": that SET has a
// session. "names_session": the SUPL POS INIT has the id and the hash of an outstanding session, which is "own" if it
// is that SET's, and "addressless" if the serving network knows no address for its SET. "admit" is the reading
// unknown-address=admit.
BOOST_DEFINE_ENUM_CLASS(Fact, psk_offered, rsa_offered, gba_supported, no_agreement, identified, outstanding, admit,
                        has_btid, has_key, insecure_allowed, names_session, own, addressless)
// "choose" gives the machine the event "next", and "again" the same event once more. From "no_suite" on, each effect
// ends the connection.
BOOST_DEFINE_ENUM_CLASS(Effect, choose, again, send_hint, send_certificate, fetch_key, use_key, send_finished, no_suite,
                        unknown_identity, deny, not_authorised, unexpected, serve)

using Connection = Machine<State, Event, Fact, Effect>;
const Table& table();

}  // namespace mayday::machines::e_slc
