#pragma once

#include "mayday/statemachines/machine.hpp"

/// Whether the SET is in an emergency.
namespace mayday::machines::set_call {

BOOST_DEFINE_ENUM_CLASS(State, no_call, in_call, just_ended)
BOOST_DEFINE_ENUM_CLASS(Event, call_started, call_ended, window_over, init)
// "emergency": the SUPL INIT is an emergency one.
BOOST_DEFINE_ENUM_CLASS(Fact, emergency)
// "abandon" empties the queue and ends the exchange that is under way.
BOOST_DEFINE_ENUM_CLASS(Effect, queue, start_window, stop_window, abandon)

using Call = Machine<State, Event, Fact, Effect>;
const Table& table();

}  // namespace mayday::machines::set_call

/// Which SUPL INIT is next.
namespace mayday::machines::set_queue {

BOOST_DEFINE_ENUM_CLASS(State, idle, busy)
BOOST_DEFINE_ENUM_CLASS(Event, queued, over)
// "listed": one that is waiting is of an E-SLP on the current whitelist.
BOOST_DEFINE_ENUM_CLASS(Fact, waiting, listed)
BOOST_DEFINE_ENUM_CLASS(Effect, take_listed, take_oldest)

using Queue = Machine<State, Event, Fact, Effect>;
const Table& table();

}  // namespace mayday::machines::set_queue

/// The exchange with the E-SLP of one SUPL INIT.
namespace mayday::machines::set_handshake {

BOOST_DEFINE_ENUM_CLASS(State, idle, offered_both, offered_rsa, bootstrapping, gba, aca, positioning)
// "certificate" and "psk" are the server's flight up to ServerHelloDone. "error" is an alert, a handshake that does not
// verify, a lost connection, or giving up. "refusal" is a SUPL END with an error, and "end" any other.
BOOST_DEFINE_ENUM_CLASS(Event, start, certificate, psk, bootstrapped, not_bootstrapped, finished, error, refusal, end)
// "resolved": the FQDN has an address, which is the one in the SUPL INIT if that has one. "insecure": the SET is
// unregistered and does without TLS. "gba_possible": it is registered, has a BSF, and has not noted ACA for this FQDN.
// "unknown_key": the error is the alert unknown_psk_identity. "retry" is the reading unknown-btid=fall-back.
BOOST_DEFINE_ENUM_CLASS(Fact, resolved, insecure, gba_possible, trusted, named, hinted, has_key, unknown_key, retry)
// Each offer is a new connection, and "refuse" and "next" end the one that is open.
BOOST_DEFINE_ENUM_CLASS(Effect, offer_both, offer_rsa, connect, note_aca_only, bootstrap, use_key, forget_key, use_rsa,
                        refuse, send_position, next)

using Handshake = Machine<State, Event, Fact, Effect>;
const Table& table();

}  // namespace mayday::machines::set_handshake
