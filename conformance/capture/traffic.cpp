#include "mayday/conformance/capture/traffic.hpp"

#include <fmt/core.h>
#include <netinet/in.h>

#include "mayday/conformance/capture/file_reader.hpp"
#include "mayday/conformance/capture/fragments.hpp"
#include "mayday/conformance/capture/octets.hpp"
#include "mayday/conformance/capture/tcp.hpp"

namespace mayday::capture {
namespace {

constexpr std::uint32_t gtp_u_port = 2152;
constexpr std::uint32_t sip_port = 5060;
constexpr int max_tunnels = 4;

bool has_port(const Packet& packet, std::uint32_t port) {
  return number_at(packet.bytes, 0, 2) == port || number_at(packet.bytes, 2, 2) == port;
}

class Dissector {
 public:
  explicit Dissector(Listener& listener) : listener_(listener), streams_(listener) {}

  void take(const Frame& frame) {
    listener_.on_frame(frame.stamp);
    abandon_fragments(frame.stamp.at);
    streams_.advance(frame.stamp.at);
    datagrams_.sweep(frame.stamp.at);
    if (frame.bytes.empty()) return;
    if (const auto bytes = strip_link(frame.link_type, frame.bytes)) {
      take_ip(*bytes, frame.stamp, 0);
    } else {
      listener_.on_gap({Gap::Kind::link_type, frame.stamp, frame.stamp.at});
    }
  }

  void finish() {
    for (int depth = 0; depth <= max_tunnels; ++depth) abandon_fragments(std::nullopt);
    streams_.finish();
  }

  [[nodiscard]] std::uint64_t duplicates() const { return duplicates_; }

 private:
  void abandon_fragments(std::optional<Micros> now) {
    for (const auto& whole : fragments_.give_up(now)) take_payload(whole.packet(), whole.stamp, 0);
  }

  void take_ip(std::string_view bytes, Stamp stamp, int depth) {
    const auto packet = depth > max_tunnels ? std::nullopt : strip_ip(bytes);
    if (!packet) return;
    if (!packet->is_fragment()) {
      take_payload(*packet, stamp, depth);
    } else if (const auto whole = fragments_.add(*packet, stamp)) {
      take_payload(whole->packet(), stamp, depth);
    }
  }

  void take_payload(const Packet& packet, Stamp stamp, int depth) {
    if (packet.missing > 0 && packet.bytes.size() < 14) {
      report(Gap::Kind::fragments, packet, stamp, false);
      return;
    }
    switch (packet.protocol) {
      case IPPROTO_UDP: take_udp(packet, stamp, depth); break;
      case IPPROTO_TCP: streams_.add(packet, stamp); break;
      case IPPROTO_IPIP:
      case IPPROTO_IPV6: take_ip(packet.bytes, stamp, depth + 1); break;
      case IPPROTO_ESP: report(Gap::Kind::encrypted, packet, stamp, false); break;
      case IPPROTO_SCTP:
        if (has_port(packet, sip_port)) report(Gap::Kind::sctp, packet, stamp);
        break;
      default: break;
    }
  }

  // RFC 768.
  void take_udp(const Packet& packet, Stamp stamp, int depth) {
    const std::size_t length = number_at(packet.bytes, 4, 2);
    const auto payload = beyond(length >= 8 ? packet.bytes.substr(0, length) : packet.bytes, 8);
    const bool cut = length > packet.bytes.size();
    if (starts_like_sip(payload) || (cut && has_port(packet, sip_port))) {
      if (cut) {
        report(Gap::Kind::truncated, packet, stamp);
      } else if (!is_duplicate(packet, payload, stamp)) {
        listener_.on_message({stamp, Transport::udp, packet.from(), packet.to(), std::string(payload)});
      }
    } else if (has_port(packet, gtp_u_port)) {
      take_ip(strip_gtp(payload), stamp, depth + 1);
    } else if (cut && payload.size() < 16) {
      report(Gap::Kind::fragments, packet, stamp);
    }
  }

  bool is_duplicate(const Packet& packet, std::string_view payload, Stamp stamp) {
    const auto key = fmt::format("{}{}{}{} {}", packet.source, packet.destination, packet.bytes.substr(0, 6), packet.id,
                                 std::hash<std::string_view>()(payload));
    if (const auto* const first = datagrams_.find(key);
        first != nullptr && std::chrono::abs(stamp.at - *first) <= duplicate_window) {
      ++duplicates_;
      return true;
    }
    datagrams_.touch(key, stamp.at) = stamp.at;
    return false;
  }

  void report(Gap::Kind kind, const Packet& packet, Stamp stamp, bool with_ports = true) {
    listener_.on_gap({kind, stamp, stamp.at, packet.from(with_ports), packet.to(with_ports)});
  }

  Listener& listener_;
  Fragments fragments_;
  TcpStreams streams_;
  Recent<Micros> datagrams_{std::chrono::seconds(2), 8 * mebibyte};
  std::uint64_t duplicates_ = 0;
};

}  // namespace

Totals read_sip(std::istream& input, Listener& listener) {
  FileReader reader(input);
  Dissector dissector(listener);
  Totals totals;
  for (;;) {
    const auto frame = reader.next();
    if (!frame) totals.damage = frame.error();
    if (!frame || !*frame) break;
    ++totals.frames;
    dissector.take(**frame);
  }
  dissector.finish();
  totals.duplicates = dissector.duplicates();
  totals.dropped = reader.dropped();
  return totals;
}

}  // namespace mayday::capture
