#pragma once

#include <array>

#include "mayday/statemachines/check/model.hpp"
#include "mayday/statemachines/machine.hpp"
#include "mayday/statemachines/relay/pc5_delivery.hpp"
#include "mayday/statemachines/relay/remote.hpp"
#include "mayday/statemachines/relay/uu_delivery.hpp"

// The wiring between the machines of the Remote UEs, the relay and the server. Between relay and server, the number of
// a message's transaction is that of the UE that it is about, from 1.
namespace mayday::machines::check::relay {

enum class Flag : std::uint8_t { password };
enum Group : std::uint8_t { no_group, fire_group, police_group, unrelayed_group };
enum : Labels { early_traffic = 1, misdelivered = 2, msk_at_relay = 4, unheard = 8 };

/// An INFO on its way to a UE, as bits.
enum Info : std::uint8_t { pending = 1, from_server = 2, with_id = 4, with_msk = 8 };
enum class Fate : std::uint8_t { answered, answer_lost, lost };
enum class Registering : std::uint8_t { accepted, refused, as_stranger, ending };

struct Ue {
  std::uint8_t remote, pc5, uu, listening;  ///< The machines.
  Group session;                            ///< As the relay and the server have it.
  std::uint8_t info;
  std::uint8_t has_id, has_msk;  ///< The group's present ones.
  // What an observer has seen.
  std::uint8_t linked, authenticated;
  Group joined;
};

struct State {
  Facts<Flag> flags;
  std::array<Ue, 3> ues;
  std::array<std::uint8_t, 2> multicast;    ///< Whether the relay wants it, for fire and police.
  std::uint8_t bearer, tuned, bearer_info;  ///< Of the fire group.
  std::uint8_t sa_r_lost;
  std::uint8_t labels;
};

constexpr Group group_of(std::size_t ue) { return ue < 2 ? fire_group : police_group; }

/// Carries out one action, up to the messages that may be lost.
class Network {
 public:
  Network(State& state, Log* log, bool keeps_unicast) : state_(state), log_(log), keeps_unicast_(keeps_unicast) {}

  void link(std::size_t ue);
  void unlink(std::size_t ue);
  void lose_sa_r();
  void send_register(std::size_t ue, Registering how);
  void invite(std::size_t ue, Group group);
  void send_media(std::size_t ue);
  void switch_pc5(Group group);
  void switch_bearer();
  void settle_info(std::size_t ue, Fate fate);
  void settle_bearer_info(Fate fate);
  void talk(Group group);

 private:
  void tell(std::string_view from, std::string_view to, std::initializer_list<std::string_view> words,
            std::size_t number = 0);
  void up(std::size_t ue, std::string_view what, std::string_view word = "");
  void down(std::size_t ue, std::string_view what, std::string_view word = "");
  void to_server(std::size_t ue, std::string_view what, std::string_view word = "");
  void to_relay(std::size_t ue, std::string_view what, std::string_view word = "");

  /// Returns whether the relay passes on what caused the event.
  bool run(std::size_t ue, remote::Event event, Facts<remote::Fact> facts = {});
  /// Each returns whether a packet is to go out: by multicast, and by unicast.
  bool run(std::size_t ue, pc5_delivery::Event event, bool under_msk = false);
  bool run(std::size_t ue, uu_delivery::Event event);
  void open_session(std::size_t ue, Group group);
  void end_session(std::size_t ue);
  void send_info(std::size_t ue, unsigned content);
  void review_bearer();
  void deliver(Group group, bool under_msk);
  void hear(std::size_t ue, Group group, bool by_multicast, bool under_msk);
  [[nodiscard]] bool has_members(Group group) const;

  State& state_;
  Log* log_;
  bool keeps_unicast_;
  std::array<bool, 3> played_{};
};

}  // namespace mayday::machines::check::relay
