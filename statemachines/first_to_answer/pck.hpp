#pragma once

#include "mayday/statemachines/machine.hpp"

namespace mayday::machines::pck {

// "given": the PCK went out in the answer. "offered": it went out in an UPDATE, which has no response yet.
BOOST_DEFINE_FIXED_ENUM_CLASS(State, std::uint8_t, idle, clear, awaiting, given, offered, keyed, ended)
// "answering": the user takes the call. "answered": the caller gets the response. "offer" is an UPDATE with a PCK, and
// "accepted", "redirect" and "refused" are what one comes to. "notice" is a KMS redirect for a PCK in an answer.
BOOST_DEFINE_ENUM_CLASS(Event, answering, answered, offer, accepted, redirect, refused, notice, timeout, talk, packet)
// "can_seal": the peer is known, and there are keys for a pair of KMSs that is acceptable and untried. "usable": the
// I_MESSAGE is fresh, is from the peer, and opens. "confirmed": the answer has been acknowledged.
BOOST_DEFINE_ENUM_CLASS(Fact, encrypted, caller_keys, can_seal, wrong_kms, usable, confirmed)
BOOST_DEFINE_ENUM_CLASS(Effect, make_key, take_key, send_answer, send_offer, accept_offer, refuse_offer, redirect_offer,
                        send_notice, start_timer, fail, send_clear, play_clear, send_protected, play_protected)

/// How a client comes by the PCK of its call, in either design, and when media may flow.
using Keying = Machine<State, Event, Fact, Effect>;

const Table& table();

}  // namespace mayday::machines::pck
