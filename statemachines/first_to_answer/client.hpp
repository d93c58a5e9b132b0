#pragma once

#include "mayday/statemachines/first_to_answer/leg.hpp"
#include "mayday/statemachines/first_to_answer/pck.hpp"

namespace mayday::machines::mcptt_client {

BOOST_DEFINE_FIXED_ENUM_CLASS(State, std::uint8_t, idle, calling, ringing, active, ended)
// "place", "accept" and "hang_up" come from the user.
BOOST_DEFINE_ENUM_CLASS(Event, place, accept, hang_up, request, answer, leg_ended, key_failed, timeout)
BOOST_DEFINE_ENUM_CLASS(Fact, decrypted, acceptable)
BOOST_DEFINE_ENUM_CLASS(Effect, invite, ring, refuse_undecryptable, refuse_request, start_answer_timer,
                        start_call_timer, key_as_caller, key_as_answerer, forget_key, release, release_for_key)

using Control = Machine<State, Event, Fact, Effect>;

const Table& table();

/// One call at a client: this machine joined to its leg and its keying. The role and the models both derive from it,
/// and are told of each effect before the machines go on.
class Call {
 public:
  virtual ~Call() = default;

  void request(Facts<Fact> facts);
  void on_leg(leg::Event event);
  void on_key(pck::Event event);
  void fire(Event event, Facts<Fact> facts = {});

  State state{};
  pck::State keying{};
  leg::State leg{};

 protected:
  /// All but "confirmed", which the leg gives.
  virtual Facts<pck::Fact> facts_for(pck::Event event) = 0;
  virtual void carry_out(Effect effect) = 0;
  virtual void carry_out(pck::Effect effect) = 0;
  virtual void carry_out(leg::Effect effect) = 0;
};

}  // namespace mayday::machines::mcptt_client
