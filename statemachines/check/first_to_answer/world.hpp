#pragma once

#include "mayday/statemachines/check/model.hpp"
#include "mayday/statemachines/first_to_answer/client.hpp"
#include "mayday/statemachines/first_to_answer/server.hpp"

// The state of the first-to-answer models: a server, and a client at the end of each of its links. Link 0 is the
// caller's.
namespace mayday::machines::check::first_to_answer {

inline constexpr std::size_t max_links = 5;
inline constexpr std::array<const char*, max_links> names{"alice", "bob", "carol", "dave", "erin"};

/// What is special about the call.
BOOST_DEFINE_FIXED_ENUM_CLASS(Twist, std::uint8_t,
                              none,            //
                              unencrypted,     // Nobody asks for encryption.
                              substituted,     // The server puts a PCK of its own making in place of each.
                              redirected,      // The first PCK is under a KMS that its receiver does not accept.
                              no_common_kms,   // So is any other that could be made.
                              no_keys,         // No client has keys for this period.
                              stranger,        // The server does not serve the caller.
                              wrong_csk,       // The server cannot decrypt the caller's IDs.
                              other_session,   // The request is not first-to-answer.
                              nobody_listed,   // The server knows none of the invitees.
                              invitee_csk,     // The invitees cannot decrypt the server's IDs.
                              invitee_refuses  // The request is not acceptable to them.
)

/// A message. Each is in flight at most once in each direction of a link.
enum Kind : std::uint8_t {
  invite,
  provisional,
  answer,
  failure,
  cancel,
  ack,
  bye,
  update,
  update_accepted,
  update_redirected,
  update_refused,
  info,
  kinds,
};

/// What can happen on each link, after the deliveries to its client and then those to the server.
enum Local : std::uint8_t {
  user_starts = 2 * kinds,  ///< Places the call, or takes it.
  user_hangs_up,
  user_talks,
  media_arrives,
  client_leg_timer,
  client_call_timer,
  client_key_timer,
  server_leg_timer,
  server_call_timer,   ///< On link 0 only.
  server_relay_timer,  ///< On the link over which an UPDATE was passed on.
  actions_per_link,
};

/// Ideal cryptography: a key is known to its maker, and to its addressee once that opens it. No key has maker 0.
struct Key {
  std::uint8_t maker;  ///< A link plus 1, or the_server.
  std::uint8_t addressee;
  std::uint8_t is_retry;

  static constexpr std::uint8_t the_server = 0xFF;
  bool operator==(const Key&) const = default;
};

/// One direction of a link.
struct Channel {
  std::array<std::uint8_t, 2> kinds;
  Key key;  ///< In the answer or the UPDATE.

  [[nodiscard]] bool has(unsigned kind) const { return ((kinds[kind / 8] >> (kind % 8)) & 1U) != 0; }
  [[nodiscard]] bool empty() const { return (kinds[0] | kinds[1]) == 0; }
  void set(unsigned kind, bool in_flight) {
    const auto bit = 1U << (kind % 8);
    kinds[kind / 8] = static_cast<std::uint8_t>(in_flight ? kinds[kind / 8] | bit : kinds[kind / 8] & ~bit);
  }
};

struct Link {
  mcptt_client::State client;
  pck::State keying;
  leg::State client_leg;
  leg::State server_leg;
  Key key;
  Channel to_client;
  Channel to_server;
  std::uint8_t timers;
  std::uint8_t timed_out;  ///< The server gave up on this link while its client was not done.

  [[nodiscard]] bool runs(Local timer) const { return ((timers >> (timer - client_leg_timer)) & 1U) != 0; }
  void set(Local timer, bool running) {
    const auto bit = 1U << (timer - client_leg_timer);
    timers = static_cast<std::uint8_t>(running ? timers | bit : timers & ~bit);
  }
  [[nodiscard]] bool is_quiet() const { return to_client.empty() && to_server.empty(); }
};

/// What an observer has seen go wrong.
enum Wrong : std::uint8_t { second_connected = 1, key_known_to_other = 2, media_without_key = 4 };

struct World {
  std::uint8_t caller_keys;
  Twist twist;
  std::uint8_t invitees;
  mcptt_server::State server;
  std::uint8_t winner;
  std::uint8_t named;      ///< The user whom the caller is told of.
  std::uint8_t connected;  ///< The first whose answer the server kept, as seen from outside.
  std::uint8_t wrong;
  std::array<Link, max_links> links;
};

void enabled_in(const World& world, std::vector<Action>& actions);
void apply_to(World& world, Action action, Log* log);
std::vector<ActionInfo> action_infos();

}  // namespace mayday::machines::check::first_to_answer
