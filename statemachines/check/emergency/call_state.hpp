#pragma once

#include <array>

#include "mayday/statemachines/check/emergency/models.hpp"

namespace mayday::machines::check::call {

using Byte = std::uint8_t;

/// A transaction: its machine's state, and for each of its two timers the event that it will bring, or 0.
struct Transaction {
  Byte state;
  Byte repeat_timer;
  Byte life_timer;
};

/// One try at one next hop.
struct Attempt {
  Transaction client;
  Byte final_response;  ///< The one that the next hop has settled on, as an index into `statuses`; 0 for none yet.
};

/// What the next hop may answer: one status for each class that the machines tell apart.
inline constexpr std::array statuses{100, 180, 200, 480, 487, 302, 408, 503};
inline constexpr Byte success_index = 2;
inline constexpr std::size_t max_attempts = e_cscfs_bound.largest;

/// What an observer outside the P-CSCF has seen. The properties are about this alone.
enum Seen : std::uint32_t {
  requested = 1U << 0U,
  is_emergency = 1U << 1U,  ///< The clause calls for the request to be treated as one.
  caller_cancelled = 1U << 2U,
  got_success = 1U << 3U,
  got_failure = 1U << 4U,
  got_nothing = 1U << 5U,  ///< The P-CSCF has ended the request without a response, as RFC 4320 or a reading has it.
  answer_arrived = 1U << 6U,
  answer_released = 1U << 7U,
  refused_as_unavailable = 1U << 8U,
  // Each of these breaks a property.
  two_outcomes = 1U << 9U,
  refused_too_early = 1U << 10U,
  tried_twice = 1U << 11U,
  ordinary_request_left = 1U << 12U,
  told_to_redial = 1U << 13U,
  tried_after_cancel = 1U << 14U,
  // Labels that are worked out from the rest of the state.
  awaits_outcome = 1U << 15U,
  busy = 1U << 16U,
  answer_lost = 1U << 17U,
  cancelled_and_refused = 1U << 18U,
  ordinary_and_refused = 1U << 19U,
};

struct State {
  std::uint32_t seen;
  std::uint32_t facts;

  // The configuration.
  Byte invite;
  Byte reliable_upstream;
  Byte reliable_downstream;
  Byte e_cscf_count;

  // The shipped machines.
  Byte request;
  Byte e_cscf;
  Byte forwarding;
  Byte branch;
  Byte branch_timer;
  Transaction server;
  Transaction cancel_server;
  Transaction cancel_client;
  Transaction bye_client;
  std::array<Attempt, max_attempts>
      attempts;  ///< By E-CSCF; one through the S-CSCF has the place of the E-CSCF it names.

  // What the role keeps beside them.
  Byte treated_as_emergency;
  Byte through_s_cscf;  ///< The first attempt goes there.
  Byte earlier_failure;
  Byte earlier_failure_from;
  Byte server_has_response;
  Byte bye_sent;
  Byte cancelled_attempt;  ///< Our CANCEL may outlast its attempt.

  Byte tried;                  ///< The E-CSCFs that an attempt has named, one a bit.
  std::array<Byte, 3> unused;  ///< In place of padding.
};

// The actions. Those from `first_of_attempts` on come in a block for each attempt.
enum : Action {
  send_request,
  repeat_request,
  send_ack,
  send_cancel,
  refuse_bearer,
  answer_cancel,
  answer_bye,
  branch_timer,
  first_timer,  ///< Two each for the server, CANCEL server, CANCEL client and BYE client transactions.
  first_of_attempts = first_timer + 8,
};
enum : Action { attempt_timer = statuses.size(), attempt_undeliverable = attempt_timer + 2, actions_per_attempt };

}  // namespace mayday::machines::check::call
