#pragma once

#include "mayday/reference/relay/bodies.hpp"
#include "mayday/reference/relay/registrar.hpp"
#include "mayday/statemachines/relay/uu_delivery.hpp"

namespace mayday::relay {

class Member;

/// One group at the server: its keys, its one stream, and its eMBMS bearer.
class GroupCall {
 public:
  struct Bearer {
    std::uint64_t tmgi;
    mikey::Key msk;
    srtp::Stream stream;
  };
  /// What all groups share.
  struct Network {
    Agent& agent;
    std::string identity;
    Address media;
    std::size_t embms_from;
    std::uint32_t bearers_started = 0;
  };

  GroupCall(Network& shared, std::string name);

  void set_mode(Mode mode);
  /// Starts or ends the bearer as the members call for, and offers it to those who lack it.
  void review();
  /// Sends one packet to the group.
  void say(std::string_view text);
  /// Takes a packet, if it is a member's under this group's key.
  void take(const Bytes& packet);

  Network& network;
  const std::string uri;
  const mikey::Key key;
  std::vector<Member*> members;
  [[nodiscard]] std::uint32_t ssrc() const { return next_.ssrc; }
  [[nodiscard]] const std::optional<Bearer>& bearer() const { return bearer_; }

 private:
  /// The relays that have members behind them, each with its RTP address.
  [[nodiscard]] std::map<const Subscriber*, Address> relays() const;
  void tell(const Subscriber& relay);

  Mode mode_ = Mode::automatic;
  srtp::Packet next_;
  srtp::Stream outbound_;
  srtp::Stream inbound_;
  std::optional<Bearer> bearer_;
  /// The INFOs to relays share a Call-ID and count up, so that a relay can tell one that was overtaken.
  std::string call_id_;
  std::uint32_t infos_sent_ = 0;
};

/// One user's session with a group.
class Member : public Call {
 public:
  using Event = machines::uu_delivery::Event;

  /// `hidden`: the group's identity came encrypted, and has to stay unknown to a relay.
  Member(GroupCall& group, const Subscriber& subscriber, bool hidden)
      : Call(group.network.agent), user(subscriber), group_(group), hidden_(hidden) {}
  /// Refuses a user who is not in the group, and says whether the session may start.
  bool admits(sip::ServerTransaction& invite, bool is_in_group);
  void start(const Transaction& invite, std::string_view offer, const Address& address);
  void fire(Event event, const std::string& packet = {});

  /// Its relay, once it can be told of a bearer through that; otherwise null.
  [[nodiscard]] const Subscriber* relay() const;
  [[nodiscard]] bool has_unicast() const { return delivery_.state() == machines::uu_delivery::State::unicast; }

  const Subscriber& user;
  Address media;

 private:
  void complete(std::size_t index, leg::Effect effect, sip::Message& message) override;
  void take_request(std::size_t /*index*/, const Transaction& transaction) override {
    transaction->respond(403, "the server takes no request within a group session");
  }
  void on_confirmed() override { group_.review(); }
  void on_end() override;
  void send_info(const Delivery& delivery);

  GroupCall& group_;
  bool hidden_;
  std::string answer_;
  machines::uu_delivery::Delivery delivery_{machines::uu_delivery::table()};
  unsigned infos_sent_ = 0;
};

}  // namespace mayday::relay
