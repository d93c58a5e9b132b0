#pragma once

#include <optional>
#include <string_view>

#include "mayday/conformance/capture/traffic.hpp"

// Each function takes one header off. Checksums are not looked at, since a sender's card often fills them in later.
namespace mayday::capture {

/// The payload of an IP packet.
struct Packet {
  std::string_view source;  ///< 4 or 16 bytes.
  std::string_view destination;
  std::uint32_t protocol = 0;
  std::uint32_t id = 0;
  std::size_t offset = 0;  ///< Of a fragment.
  bool more_fragments = false;
  std::string_view bytes;
  std::size_t missing = 0;  ///< How many more bytes it had on the wire.

  [[nodiscard]] bool is_fragment() const { return offset > 0 || more_fragments; }
  /// With the ports that UDP, TCP and SCTP have at their start, or with none.
  [[nodiscard]] Address from(bool with_port = true) const;
  [[nodiscard]] Address to(bool with_port = true) const;
};

/// The IP packet in a frame; empty if it has none, and nothing if the link type is unknown.
std::optional<std::string_view> strip_link(std::uint32_t link_type, std::string_view frame);

std::optional<Packet> strip_ip(std::string_view bytes);

/// Goes past IPv6 extension headers and AH, up to the payload or to the content of a fragment.
void strip_extensions(Packet& packet);

/// The user's packet in a G-PDU; empty for any other datagram.
std::string_view strip_gtp(std::string_view datagram);

}  // namespace mayday::capture
