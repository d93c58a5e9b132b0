#pragma once

#include "mayday/reference/relay/bodies.hpp"
#include "mayday/reference/relay/translator.hpp"
#include "mayday/statemachines/relay/pc5_delivery.hpp"

namespace mayday::relay {

/// One Remote UE's session with one group at an ALG relay: a dialog with each side, and its delivery on PC5.
class RelayedSession : public Call {
 public:
  struct Settings {
    sip::Hop server;
    Address media;
    std::string cell;
  };

  /// `group` is empty if it is hidden.
  RelayedSession(Agent& agent, const Settings& settings, Translator& translator, std::string user, std::string group);
  void start(const Transaction& invite);

  [[nodiscard]] const std::string& group_name() const { return group_name_; }
  using Call::has_ended;
  /// Whether its media comes from this address, and with this SSRC if one is given.
  [[nodiscard]] bool has_source(const Address& from, std::optional<std::uint32_t> ssrc) const;
  /// Where the server takes what the UE sends from this address; nothing if that is not its media address.
  [[nodiscard]] std::optional<Address> uplink_for(const Address& from) const;

  void want_multicast(bool wanted);
  /// Sends the packet by unicast, or returns true if it is to be multicast.
  bool deliver(const std::string& packet);
  void send_to_ue(const std::string& packet) { agent_.send_datagram(settings_.media, ue_media_, packet); }

 private:
  using Event = machines::pc5_delivery::Event;
  static constexpr std::size_t to_ue = 0;
  static constexpr std::size_t to_server = 1;

  void complete(std::size_t index, leg::Effect effect, sip::Message& message) override;
  void take_request(std::size_t index, const Transaction& transaction) override;
  void on_answer(const sip::Message& answer) override;
  void on_confirmed() override;
  void on_end() override;

  /// The other side's media address, from a message whose body is kept for passing on.
  Result<Address> read_media(const sip::Message& message, const std::string& sender);
  bool fire(Event event, const std::string& packet = {});
  void send_info(Delivery delivery, mcptt::Leg::Outcome outcome);

  Agent& agent_;
  const Settings& settings_;
  Translator& translator_;
  std::string user_;
  std::string group_name_;
  Translator::Group* group_ = nullptr;
  std::string content_type_;
  std::string body_;
  Address ue_media_;
  Address server_media_;
  std::optional<std::uint32_t> ssrc_;
  machines::pc5_delivery::Delivery delivery_{machines::pc5_delivery::table()};
  unsigned infos_sent_ = 0;
};

}  // namespace mayday::relay
