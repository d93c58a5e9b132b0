#pragma once

#include "mayday/reference/relay/agent.hpp"
#include "mayday/reference/relay/frame.hpp"

namespace mayday::relay {

/// What both kinds of relay have in their configuration.
struct Pc5Config {
  sip::Settings sip;
  std::vector<Address> own;  ///< Every address that it has.
  Address pc5;
  std::uint32_t l2_id;
  sip::Hop server;
  Time link_timeout;
  std::vector<Address> range;
  Time announce_interval;

  static Pc5Config read(const Json& json, std::vector<std::string_view> keys_of_kind);
};

/// What both kinds of relay do on PC5: they announce themselves, and take the frames that are for them.
class Pc5Relay : public Agent {
 public:
  Pc5Relay(const Pc5Config& config, std::string_view seed);

  /// The addresses of its role, besides those for SIP.
  [[nodiscard]] std::vector<Address> further_addresses() const;
  void send_frame(const Address& to, Frame::Type type, std::uint32_t l2_id, std::string payload);

 protected:
  /// Empty while it has nothing to offer.
  [[nodiscard]] virtual std::string announcement() const = 0;
  virtual void on_frame(const Frame& frame, const Address& from) = 0;
  /// A datagram at another address than that of PC5.
  virtual void on_packet(const Bytes& packet) = 0;

 private:
  void on_datagram(const Bytes& datagram) final;
  void announce(const Address& to, std::uint32_t l2_id);
  void announce_in_range();

  Pc5Config config_;
  Timer announcing_;
};

Result<std::unique_ptr<Role>> make_alg_relay(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_layer_3_relay(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::relay
