#pragma once

#include <string>
#include <vector>

#include "mayday/reference/base/address.hpp"

// Packets as a link with an MTU of 1500 would carry them. In each flow, `local` is the sender.
namespace mayday::conformance {

struct TcpHeader {
  static constexpr unsigned fin = 0x01, syn = 0x02, push = 0x08, ack = 0x10;

  std::uint32_t sequence;
  std::uint32_t acknowledged;
  unsigned flags;
};

/// What fits into a packet after the IPv6 and TCP headers.
inline constexpr std::size_t max_tcp_payload = 1440;
/// What fits into an IPv4 datagram after the headers.
inline constexpr std::size_t max_udp_payload = 65507;

/// One packet, or its fragments. `id` tells those from the fragments of other packets.
std::vector<std::string> udp_packets(const Flow& flow, std::string_view payload, std::uint16_t id);
std::string tcp_packet(const Flow& flow, const TcpHeader& header, std::string_view payload, std::uint16_t id);

}  // namespace mayday::conformance
