#include "capture/wrapping.hpp"

#include <fmt/core.h>

#include "mayday/reference/crypto/octets.hpp"

namespace mayday::fuzz {
namespace {

using octets::big_endian;
using Packets = std::vector<std::string>;

constexpr std::uint8_t tcp = 6;
constexpr std::uint8_t udp = 17;

// RFC 768.
std::string datagram(std::uint16_t port, std::string_view payload) {
  return (big_endian(port, 2) + big_endian(port, 2) + big_endian(8 + payload.size(), 2) + big_endian(0, 2))
      .append(payload);
}

// RFC 9293 3.1.
std::string segment(std::uint32_t sequence, std::uint8_t flags, std::string_view payload) {
  return (big_endian(40'000, 2) + big_endian(5060, 2) + big_endian(sequence, 4) + big_endian(0, 4) +
          big_endian(0x5000U | flags, 2) + big_endian(0xFFFF'0000'0000, 6))
      .append(payload);
}

class Wrapper {
 public:
  explicit Wrapper(Choices& choices) : choices_(choices) {}

  Wrapped wrap() {
    for (auto count = 1 + choices_.below(4); count > 0; --count) {
      const std::string body(choices_.below(256), count % 2 == 0 ? 'x' : 'X');
      wrapped_.messages.push_back(
          fmt::format("MESSAGE sip:a.example SIP/2.0\r\nCall-ID: {}\r\nCSeq: 1 MESSAGE\r\nContent-Length: {}\r\n\r\n{}",
                      count, body.size(), body));
    }
    // Big-endian, version 2.4, Ethernet.
    wrapped_.file = big_endian(0xA1B2'C3D4'0002'0004, 8) + big_endian(0, 8) + big_endian(0xFFFF'0000'0001, 8);
    if (choices_.one_in(2)) {
      send_stream();
    } else {
      for (const auto& message : wrapped_.messages) send(udp, datagram(5060, message));
    }
    return wrapped_;
  }

 private:
  void send_stream() {
    std::string stream;
    for (const auto& message : wrapped_.messages) stream += (choices_.one_in(4) ? "\r\n\r\n" : "") + message;
    const auto first = choices_.among<std::uint32_t>({1, 0x7FFF'FFC0, 0xFFFF'FFC0});
    send(tcp, segment(first - 1, 0x02, ""));
    Packets segments;
    for (std::size_t at = 0; at < stream.size();) {
      const auto size = 256 - choices_.below(256);
      const auto start = at - (choices_.one_in(8) ? std::min(at, choices_.below(32)) : 0);
      segments.push_back(
          segment(static_cast<std::uint32_t>(first + start), 0x10, stream.substr(start, at + size - start)));
      at += size;
    }
    for (const auto& one : disturbed(segments, true)) send(tcp, one);
  }

  Packets disturbed(Packets packets, bool may_repeat) {
    for (auto count = choices_.below(4); count > 0 && packets.size() > 1; --count) {
      const auto one = packets.begin() + static_cast<std::ptrdiff_t>(choices_.below(packets.size()));
      if (choices_.one_in(8)) {
        packets.erase(one);
        wrapped_.has_loss = true;
      } else if (may_repeat && choices_.one_in(3)) {
        packets.push_back(*one);
      } else {
        std::swap(*one, packets[choices_.below(packets.size())]);
      }
    }
    return packets;
  }

  // RFC 791 3.1; RFC 8200 3 and 4.5.
  Packets ip_packets(bool is_v6, std::uint8_t protocol, std::string_view payload) {
    const auto size = choices_.one_in(3) ? 24 + 8 * choices_.below(32) : payload.size();
    ++id_;
    Packets packets;
    for (std::size_t at = 0; at < payload.size(); at += size) {
      const auto piece = payload.substr(at, size);
      const std::size_t more = at + size < payload.size() ? 1 : 0;
      auto header = is_v6 ? big_endian(0x6000'0000, 4) + big_endian(8 + piece.size(), 2) + big_endian(0x2C40, 2) +
                                std::string(16, '\x20') + std::string(16, '\x21') + big_endian(protocol, 1) +
                                big_endian(at | more, 3) + big_endian(id_, 4)
                          : big_endian(0x4500, 2) + big_endian(20 + piece.size(), 2) + big_endian(id_, 2) +
                                big_endian(more << 13U | at / 8, 2) + big_endian(0x4000U | protocol, 2) +
                                big_endian(0, 2) + big_endian(0xC000'0201'C000'0202, 8);
      packets.push_back(header.append(piece));
    }
    return disturbed(packets, false);
  }

  void send(std::uint8_t protocol, std::string_view payload) {
    for (const auto& packet : ip_packets(is_v6_, protocol, payload)) {
      if (!is_tunnelled_) {
        record(is_v6_, packet);
        continue;
      }
      // TS 29.281 5.1.
      const auto g_pdu = big_endian(0x30FF, 2) + big_endian(packet.size(), 2) + big_endian(1, 4) + packet;
      for (const auto& outer : ip_packets(false, udp, datagram(2152, g_pdu))) record(false, outer);
    }
  }

  void record(bool is_v6, const std::string& packet) {
    const auto frame = std::string(12, '\x02') + (has_vlan_ ? big_endian(0x8100'0001, 4) : "") +
                       big_endian(is_v6 ? 0x86DD : 0x0800, 2) + packet;
    wrapped_.file += big_endian(1'800'000'000, 4) + big_endian(++frames_, 4) + big_endian(frame.size(), 4) +
                     big_endian(frame.size(), 4) + frame;
  }

  Choices& choices_;
  bool is_v6_ = choices_.one_in(2);
  bool is_tunnelled_ = choices_.one_in(4);
  bool has_vlan_ = choices_.one_in(4);
  std::uint16_t id_ = 0;
  std::uint32_t frames_ = 0;
  Wrapped wrapped_;
};

}  // namespace

Wrapped wrap_messages(Choices& choices) { return Wrapper(choices).wrap(); }

}  // namespace mayday::fuzz
