#pragma once

#include "mayday/statemachines/first_to_answer/leg.hpp"

namespace mayday::machines::mcptt_server {

BOOST_DEFINE_FIXED_ENUM_CLASS(State, std::uint8_t, idle, inviting, connected, ended)
// "in_dialog" is an UPDATE or INFO from either user.
BOOST_DEFINE_ENUM_CLASS(Event, request, answer, invitee_ended, caller_ended, in_dialog, timeout)
// "reachable": the list has a user whom the server can invite. "pending": some invited user may still answer.
BOOST_DEFINE_ENUM_CLASS(Fact, served, decrypted, well_formed, reachable, pending)
BOOST_DEFINE_ENUM_CLASS(Effect, refuse_stranger, refuse_undecryptable, refuse_request, send_progress, fork,
                        start_answer_timer, start_call_timer, select, release_others, release_late, relay,
                        release_caller, release_invitees)

using Selection = Machine<State, Event, Fact, Effect>;

const Table& table();

inline constexpr std::size_t max_invitees = 32;
inline constexpr std::size_t caller = 0;

/// One call at the server: this machine joined to a leg for the caller and one for each invitee, numbered from 1. The
/// role and the models both derive from it, and are told of each effect before the machines go on.
class Call {
 public:
  virtual ~Call() = default;

  void request(Facts<Fact> facts);
  void on_leg(std::size_t index, leg::Event event);
  void fire(Event event, std::size_t index = caller, Facts<Fact> facts = {});

  State state{};
  std::uint8_t invitees = 0;
  std::uint8_t winner = 0;
  std::array<leg::State, 1 + max_invitees> legs{};

 protected:
  /// `index` is the leg that the event came from.
  virtual void carry_out(Effect effect, std::size_t index) = 0;
  virtual void carry_out(leg::Effect effect, std::size_t index) = 0;

 private:
  void pass_down(Effect effect, std::size_t index);
};

}  // namespace mayday::machines::mcptt_server
