#include "mayday/conformance/report/ip_packets.hpp"

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::conformance {
namespace {

using octets::big_endian;

constexpr std::size_t link_mtu = 1500;
constexpr unsigned hop_limit = 64;
constexpr unsigned protocol_tcp = 6;
constexpr unsigned protocol_udp = 17;
constexpr unsigned protocol_v6_fragment = 44;

// RFC 1071 1.
std::uint16_t internet_checksum(std::string bytes) {
  if (bytes.size() % 2 != 0) bytes += '\0';
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 2) sum += octets::number_in(std::string_view(bytes).substr(at, 2));
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  return static_cast<std::uint16_t>(~sum);
}

bool is_over_v6(const Flow& flow) { return flow.local.is_v6() || flow.remote.is_v6(); }

// An adapter can name a flow with one address of each kind; the IPv4 one is then mapped (RFC 4291 2.5.5.2).
std::string both_addresses(const Flow& flow) {
  std::string bytes;
  for (const auto* const address : {&flow.local, &flow.remote}) {
    if (is_over_v6(flow) && !address->is_v6()) bytes += std::string(10, '\0') + "\xFF\xFF";
    bytes += ip_bytes(*address);
  }
  return bytes;
}

std::string both_ports(const Flow& flow) { return big_endian(flow.local.port, 2) + big_endian(flow.remote.port, 2); }

// The pseudo-headers of RFC 768 and RFC 8200 8.1 have the same sum. UDP sends a zero as all ones.
std::string with_checksum(const Flow& flow, unsigned protocol, std::string segment, std::size_t place) {
  const auto sum =
      internet_checksum(both_addresses(flow) + big_endian(protocol, 2) + big_endian(segment.size(), 2) + segment);
  segment.replace(place, 2, big_endian(sum == 0 && protocol == protocol_udp ? 0xFFFFU : sum, 2));
  return segment;
}

// RFC 791 3.1, and RFC 8200 3 and 4.5.
std::string ip_packet(const Flow& flow, unsigned protocol, std::string data, std::uint16_t id, std::size_t offset = 0,
                      bool more = false) {
  if (!is_over_v6(flow)) {
    auto header = big_endian(0x4500, 2) + big_endian(20 + data.size(), 2) + big_endian(id, 2) +
                  big_endian((more ? 0x2000U : 0U) | offset / 8, 2) + big_endian(hop_limit, 1) +
                  big_endian(protocol, 1) + big_endian(0, 2) + both_addresses(flow);
    return header.replace(10, 2, big_endian(internet_checksum(header), 2)) + data;
  }
  if (more || offset > 0) {
    data = big_endian(protocol << 8U, 2) + big_endian(offset | (more ? 1U : 0U), 2) + big_endian(id, 4) + data;
    protocol = protocol_v6_fragment;
  }
  return big_endian(0x60000000, 4) + big_endian(data.size(), 2) + big_endian(protocol, 1) + big_endian(hop_limit, 1) +
         both_addresses(flow) + data;
}

}  // namespace

std::vector<std::string> udp_packets(const Flow& flow, std::string_view payload, std::uint16_t id) {
  const auto header = both_ports(flow) + big_endian(8 + payload.size(), 2) + big_endian(0, 2);
  const auto datagram = with_checksum(flow, protocol_udp, header + std::string(payload), 6);
  const std::size_t room = link_mtu - (is_over_v6(flow) ? 40 : 20);
  if (datagram.size() <= room) return {ip_packet(flow, protocol_udp, datagram, id)};
  const std::size_t share = (room - (is_over_v6(flow) ? 8 : 0)) / 8 * 8;
  std::vector<std::string> fragments;
  for (std::size_t offset = 0; offset < datagram.size(); offset += share) {
    const bool more = offset + share < datagram.size();
    fragments.push_back(ip_packet(flow, protocol_udp, datagram.substr(offset, share), id, offset, more));
  }
  return fragments;
}

// RFC 9293 3.1: five words of header, and the largest window that needs no option.
std::string tcp_packet(const Flow& flow, const TcpHeader& header, std::string_view payload, std::uint16_t id) {
  const auto segment = both_ports(flow) + big_endian(header.sequence, 4) + big_endian(header.acknowledged, 4) +
                       big_endian(0x5000U | header.flags, 2) + big_endian(0xFFFF, 2) + big_endian(0, 4) +
                       std::string(payload);
  return ip_packet(flow, protocol_tcp, with_checksum(flow, protocol_tcp, segment, 16), id);
}

}  // namespace mayday::conformance
