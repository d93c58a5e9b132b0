#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/base/result.hpp"

namespace mayday {

/// An IP address, in the one spelling that canonical_ip gives it, and a port.
struct Address {
  std::string ip;
  std::uint16_t port = 0;

  [[nodiscard]] bool is_v6() const { return ip.find(':') != std::string::npos; }
  [[nodiscard]] bool is_loopback() const { return ip == "::1" || ip.starts_with("127."); }
  [[nodiscard]] bool is_wildcard() const { return ip == "::" || ip == "0.0.0.0"; }
  /// The address as the host of a URI: in brackets if it is IPv6.
  [[nodiscard]] std::string host() const { return is_v6() ? "[" + ip + "]" : ip; }
  [[nodiscard]] std::string text() const { return host() + ":" + std::to_string(port); }
  auto operator<=>(const Address&) const = default;
};

/// The canonical spelling of an IPv4 or IPv6 literal, with or without brackets; nothing for a host name.
std::optional<std::string> canonical_ip(std::string_view host);

/// The 4 or 16 bytes of a canonical address.
std::string ip_bytes(const Address& address);

/// Reads "192.0.2.1:5060" or "[2001:db8::1]:5060".
Result<Address> parse_address(std::string_view text);

enum class Transport : std::uint8_t { udp, tcp };

constexpr std::string_view name_of(Transport transport) { return transport == Transport::udp ? "udp" : "tcp"; }

/// A path between one of our addresses and a peer. For a connection that we opened, `local` is still the address at
/// which we listen.
struct Flow {
  Transport transport = Transport::udp;
  Address local;
  Address remote;

  [[nodiscard]] bool reliable() const { return transport != Transport::udp; }
  auto operator<=>(const Flow&) const = default;
};

}  // namespace mayday
