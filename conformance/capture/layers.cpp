#include "mayday/conformance/capture/layers.hpp"

#include <array>

#include <arpa/inet.h>

#include "mayday/conformance/capture/octets.hpp"

namespace mayday::capture {
namespace {

Address address_of(std::string_view raw, std::uint32_t port) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(raw.size() == 4 ? AF_INET : AF_INET6, raw.data(), text.data(), text.size());
  return {text.data(), static_cast<std::uint16_t>(port)};
}

std::string_view by_ether_type(std::uint32_t type, std::string_view rest) {
  // IEEE 802.1Q and 802.1ad, and the tag that was used for the latter before it had its own.
  while (type == 0x8100 || type == 0x88A8 || type == 0x9100) {
    type = number_at(rest, 2, 2);
    rest = beyond(rest, 4);
  }
  return type == 0x0800 || type == 0x86DD ? rest : std::string_view();
}

// A length of 0 is what segmentation offload leaves in the sender's own capture.
void set_payload(Packet& packet, std::string_view rest, std::optional<std::size_t> length) {
  packet.bytes = rest.substr(0, length.value_or(rest.size()));
  packet.missing = length.value_or(rest.size()) - packet.bytes.size();
}

// RFC 791 3.1.
std::optional<Packet> strip_ipv4(std::string_view bytes) {
  const std::size_t header = std::size_t{number_at(bytes, 0, 1) & 0x0F} * 4;
  const std::size_t total = number_at(bytes, 2, 2);
  if (header < 20 || bytes.size() < 20 || (total != 0 && total < header)) return std::nullopt;
  const auto fragment = number_at(bytes, 6, 2);
  Packet packet{bytes.substr(12, 4),
                bytes.substr(16, 4),
                number_at(bytes, 9, 1),
                number_at(bytes, 4, 2),
                std::size_t{fragment & 0x1FFF} * 8,
                (fragment & 0x2000) != 0};
  set_payload(packet, beyond(bytes, header), total == 0 ? std::nullopt : std::optional(total - header));
  return packet;
}

// RFC 8200 3.
std::optional<Packet> strip_ipv6(std::string_view bytes) {
  if (bytes.size() < 40) return std::nullopt;
  const std::size_t length = number_at(bytes, 4, 2);
  Packet packet{bytes.substr(8, 16), bytes.substr(24, 16), number_at(bytes, 6, 1)};
  set_payload(packet, bytes.substr(40), length == 0 ? std::nullopt : std::optional(length));
  return packet;
}

}  // namespace

Address Packet::from(bool with_port) const { return address_of(source, with_port ? number_at(bytes, 0, 2) : 0); }
Address Packet::to(bool with_port) const { return address_of(destination, with_port ? number_at(bytes, 2, 2) : 0); }

std::optional<std::string_view> strip_link(std::uint32_t link_type, std::string_view frame) {
  switch (link_type) {
    case 1: return by_ether_type(number_at(frame, 12, 2), beyond(frame, 14));    // ETHERNET
    case 113: return by_ether_type(number_at(frame, 14, 2), beyond(frame, 16));  // LINUX_SLL
    case 276: return by_ether_type(number_at(frame, 0, 2), beyond(frame, 20));   // LINUX_SLL2
    case 0:                                                                      // NULL
    case 108: return beyond(frame, 4);                                           // LOOP
    case 12:                                                                     // RAW, as systems number it
    case 14:
    case 101:
    case 228:                // IPV4
    case 229: return frame;  // IPV6
    default: return std::nullopt;
  }
}

std::optional<Packet> strip_ip(std::string_view bytes) {
  const auto version = number_at(bytes, 0, 1) >> 4;
  auto packet = version == 4 ? strip_ipv4(bytes) : version == 6 ? strip_ipv6(bytes) : std::nullopt;
  if (packet) strip_extensions(*packet);
  return packet;
}

// RFC 8200 4 and RFC 4302 2.
void strip_extensions(Packet& packet) {
  const bool is_v6 = packet.source.size() == 16;
  while (!packet.is_fragment() && packet.bytes.size() >= 8) {
    const std::size_t length = number_at(packet.bytes, 1, 1);
    std::size_t size = 8;
    if (packet.protocol == IPPROTO_AH) {
      size = (length + 2) * 4;
    } else if (is_v6 && packet.protocol == IPPROTO_FRAGMENT) {
      packet.offset = number_at(packet.bytes, 2, 2) & 0xFFF8;
      packet.more_fragments = (number_at(packet.bytes, 3, 1) & 1) != 0;
      packet.id = number_at(packet.bytes, 4, 4);
    } else if (is_v6 && (packet.protocol == IPPROTO_HOPOPTS || packet.protocol == IPPROTO_ROUTING ||
                         packet.protocol == IPPROTO_DSTOPTS)) {
      size = (length + 1) * 8;
    } else {
      return;
    }
    packet.protocol = number_at(packet.bytes, 0, 1);
    packet.bytes = beyond(packet.bytes, size);
  }
}

// TS 29.281 5.1 and 5.2.
std::string_view strip_gtp(std::string_view datagram) {
  const auto flags = number_at(datagram, 0, 1);
  if ((flags & 0xF0) != 0x30 || number_at(datagram, 1, 1) != 0xFF) return {};
  if ((flags & 0x07) == 0) return beyond(datagram, 8);
  auto next = (flags & 0x04) != 0 ? number_at(datagram, 11, 1) : 0;
  auto rest = beyond(datagram, 12);
  while (next != 0) {
    const std::size_t size = std::size_t{number_at(rest, 0, 1)} * 4;
    if (size == 0) return {};
    next = number_at(rest, size - 1, 1);
    rest = beyond(rest, size);
  }
  return rest;
}

}  // namespace mayday::capture
