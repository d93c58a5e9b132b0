#pragma once

#include <deque>
#include <list>

#include "mayday/reference/relay/pc5_relay.hpp"

namespace mayday::relay {

class RelayedSession;

/// The user plane of an ALG relay: the groups that it relays, and how each is delivered on PC5. It holds no key.
class Translator {
 public:
  struct Group {
    std::string name;  ///< Empty if it is hidden.
    std::vector<RelayedSession*> members;
    Mode mode = Mode::automatic;
    std::optional<std::uint32_t> l2_id;
    std::optional<std::uint64_t> tmgi;
    std::string told_in;  ///< The Call-ID and CSeq of the latest INFO about the bearer.
    std::uint32_t told_number = 0;
    std::deque<std::size_t> recent;  ///< Hashes of packets, since the server sends one copy for each member.
  };
  /// Sends a multicast frame to every linked UE.
  using Radio = std::function<void(std::uint32_t l2_id, const std::string& packet)>;

  Translator(std::size_t multicast_from, Radio radio) : multicast_from_(multicast_from), radio_(std::move(radio)) {}

  /// The group of this name, which is made if need be. Sessions of hidden groups share none.
  Group& join(const std::string& name, RelayedSession& session);
  void leave(Group& group, RelayedSession& session);
  /// Decides between unicast and multicast, and tells each member's machine.
  void review(Group& group);
  /// The same after one member has been confirmed. The others are told only if that changes the decision.
  void welcome(Group& group, RelayedSession& member);
  [[nodiscard]] Group* find(std::string_view name);
  [[nodiscard]] std::vector<std::string> names() const;

  /// Takes a packet or an embms frame from the network.
  void take(const Bytes& datagram);

 private:
  [[nodiscard]] bool wants_multicast(const Group& group) const;
  void deliver(Group& group, const std::string& packet);

  std::size_t multicast_from_;
  Radio radio_;
  std::list<Group> groups_;
  std::uint32_t ids_given_ = 0;
};

}  // namespace mayday::relay
