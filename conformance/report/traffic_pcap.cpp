#include "mayday/conformance/report/traffic_pcap.hpp"

#include <fmt/core.h>

#include "mayday/conformance/play/outcome.hpp"
#include "mayday/conformance/report/ip_packets.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/crypto/srtp.hpp"

namespace mayday::conformance {
namespace {

constexpr char tls_alert_record = '\x15';
constexpr char tls_handshake_record = '\x16';

/// The format is that of pcap-savefile(5), with the most significant byte first.
class PcapWriter {
 public:
  explicit PcapWriter(std::chrono::sys_time<Time> epoch) : epoch_(epoch.time_since_epoch()) {
    constexpr unsigned linktype_raw = 101;
    put({0xA1B2C3D4, 0x00020004, 0, 0, 0xFFFF, linktype_raw});
  }

  void add(const Traffic::Piece& piece) {
    clock_ = std::max<std::chrono::microseconds>(clock_, epoch_ + piece.at);
    if (!piece.flow.reliable()) return add_datagram(piece.flow, piece.data);
    piece.data.empty() ? finish(piece.flow) : add_stream(piece.flow, piece.data);
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  /// One direction of a connection.
  struct Half {
    std::uint32_t next = 0;
    bool open = false;
  };

  void put(std::initializer_list<std::uint64_t> words) {
    for (const auto word : words) bytes_ += octets::big_endian(word, 4);
  }

  void add_packet(const std::string& packet) {
    const auto now = static_cast<std::uint64_t>((clock_++).count());
    put({now / 1'000'000, now % 1'000'000, packet.size(), packet.size()});
    bytes_ += packet;
  }

  // On virtual time a datagram may be larger than any network's. It then takes several.
  void add_datagram(const Flow& flow, std::string_view data) {
    do {
      for (const auto& packet : udp_packets(flow, data.substr(0, max_udp_payload), ++id_)) add_packet(packet);
      data.remove_prefix(std::min(data.size(), max_udp_payload));
    } while (!data.empty());
  }

  void add_segment(const Flow& flow, unsigned flags, std::string_view data = "") {
    auto& own = halves_[flow];
    const auto acknowledged = (flags & TcpHeader::ack) != 0 ? halves_[seen_from_afar(flow)].next : 0;
    add_packet(tcp_packet(flow, {own.next, acknowledged, flags}, data, ++id_));
    own.next += (flags & (TcpHeader::syn | TcpHeader::fin)) != 0 ? 1 : static_cast<std::uint32_t>(data.size());
  }

  void finish(const Flow& flow) {
    if (!std::exchange(halves_[flow].open, false)) return;
    add_segment(flow, TcpHeader::fin | TcpHeader::ack);
    add_segment(seen_from_afar(flow), TcpHeader::ack);
  }

  void connect(const Flow& flow) {
    const auto back = seen_from_afar(flow);
    for (const auto& direction : {flow, back}) finish(direction);
    for (const auto& direction : {flow, back}) halves_[direction] = {first_sequence_ += 0x100000, true};
    add_segment(flow, TcpHeader::syn);
    add_segment(back, TcpHeader::syn | TcpHeader::ack);
    add_segment(flow, TcpHeader::ack);
  }

  // Once one side has closed, only a TLS alert belongs to that connection; anything else opens the next.
  void add_stream(const Flow& flow, std::string_view data) {
    const auto back = seen_from_afar(flow);
    if (!halves_[flow].open || (!halves_[back].open && data.front() != tls_alert_record)) connect(flow);
    for (std::size_t at = 0; at < data.size(); at += max_tcp_payload) {
      add_segment(flow, TcpHeader::push | TcpHeader::ack, data.substr(at, max_tcp_payload));
      add_segment(back, TcpHeader::ack);
    }
  }

  Time epoch_;
  std::chrono::microseconds clock_{0};
  std::uint16_t id_ = 0;
  std::uint32_t first_sequence_ = 0;
  std::map<Flow, Half> halves_;
  std::string bytes_;
};

std::string_view dissector_for(const Traffic::Piece& piece) {
  const auto line = std::string_view(piece.data).substr(0, piece.data.find('\r'));
  if (line.starts_with("SIP/2.0 ") || line.ends_with(" SIP/2.0")) return "sip";
  if (!piece.flow.reliable()) return srtp::is_rtp(piece.data) ? "rtp" : "";
  return line.starts_with(tls_handshake_record) ? "tls" : line.ends_with(" HTTP/1.1") ? "http" : "";
}

}  // namespace

std::string pcap_of(const Traffic& traffic) {
  PcapWriter writer(traffic.epoch);
  for (const auto& piece : traffic.pieces) writer.add(piece);
  return writer.bytes();
}

// Wireshark tries the port that a connection went to, and the lower port of a datagram.
std::string dissector_options(const Traffic& traffic) {
  std::map<std::string, std::string_view> dissectors;
  std::map<Flow, std::uint16_t> server_ports;
  for (const auto& piece : traffic.pieces) {
    const auto& flow = piece.flow;
    const auto server = server_ports.emplace(std::min(flow, seen_from_afar(flow)), flow.remote.port).first->second;
    const auto port = flow.reliable() ? server : std::min(flow.local.port, flow.remote.port);
    if (const auto dissector = dissector_for(piece); !dissector.empty())
      dissectors.emplace(fmt::format("{}.port=={}", name_of(flow.transport), port), dissector);
  }
  std::string options;
  for (const auto& [port, dissector] : dissectors) options += fmt::format(" -d {},{}", port, dissector);
  return options;
}

}  // namespace mayday::conformance
