#pragma once

#include <array>

#include "mayday/statemachines/check/model.hpp"

// The state and the actions of the model "set".
namespace mayday::machines::check::set {

/// The SUPL INITs: the genuine one, one that gives a rogue's address for the default FQDN, and one of each rogue.
enum : std::uint8_t { genuine, misdirecting, first_rogue, init_count = first_rogue + 3 };

enum : Action {
  call_starts = init_count,  // The actions before it are the arrivals of the SUPL INITs.
  call_ends,
  window_timer,
  answer_timer,
  bootstrap_timer,
  genuine_answers,
  bsf_challenges,
  bsf_grants,
  bsf_fails,
  btid_expires,
  // What a rogue does.
  own_certificate,
  other_certificate,
  untrusted_certificate,
  psk_with_hint,
  psk_without_hint,
  right_finished,
  forged_finished,
  denies,
  disowns_key,
  ends_well,
  ends_refusing,
};

enum class Kind : std::uint8_t { gba, unregistered, insecure };
/// What the E-SLP has been sent and has yet to answer.
enum class Asked : std::uint8_t { nothing, hello_both, hello_rsa, finished_psk, finished_rsa, position };
enum class Ub : std::uint8_t { idle, asked, answered };

enum : std::uint8_t {
  to_unauthenticated = 1,
  outside_emergency = 2,
  fell_back_again = 4,
  out_of_order = 8,
  // For the witnesses.
  gave_position = 16,
  overtook = 32,
  fell_back = 64,
};

struct State {
  // The configuration.
  Kind kind;
  std::uint8_t listed;  ///< A bit for each SUPL INIT whose FQDN is on the whitelist.
  std::uint8_t genuine_has_gba;
  // The SET.
  std::uint8_t call, queue, handshake;
  std::uint8_t waiting_count;
  std::array<std::uint8_t, init_count> waiting;
  std::uint8_t current;
  std::uint8_t has_ks;
  std::uint8_t window_runs, answer_runs;
  // Its surroundings.
  std::uint8_t sent;  ///< A bit for each SUPL INIT that came during an emergency.
  std::uint8_t connected;
  Asked asked;
  Ub ub;
  std::uint8_t bsf_has_ks;
  std::uint8_t e_slc;
  // What an observer has seen.
  std::uint8_t in_call, emergency;
  std::uint8_t hellos;       ///< For the current SUPL INIT; 3 stands for more.
  std::uint8_t credentials;  ///< The E-SLP showed a certificate that is valid for its name, or chose PSK.
  std::uint8_t proved;       ///< And then sent a Finished that verifies.
  std::uint8_t owed;         ///< The genuine E-SLP has yet to get the position.
  std::uint8_t seen;         ///< In the last action.
};

/// Takes one enabled action. `log` may be null.
void step(State& state, Action action, const spec::Readings& readings, Log* log);

}  // namespace mayday::machines::check::set
