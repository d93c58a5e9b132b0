#pragma once

#include <map>

#include "mayday/conformance/capture/layers.hpp"
#include "mayday/conformance/capture/recent.hpp"
#include "mayday/conformance/capture/sip_stream.hpp"

namespace mayday::capture {

/// Puts each direction of each TCP connection in order (RFC 9293 3.4). Of bytes that come twice, the first count.
class TcpStreams {
 public:
  explicit TcpStreams(Listener& listener) : listener_(listener) {}

  void add(const Packet& segment, Stamp stamp);
  /// Stops waiting for bytes that are overdue.
  void advance(Micros now);
  void finish() { streams_.clear(); }

 private:
  struct Piece {
    std::string bytes;
    std::size_t missing = 0;
    Stamp stamp;
  };

  /// Places in it are sequence numbers that do not wrap.
  struct Stream {
    std::optional<SipStream> sip;
    std::string key;
    std::int64_t origin = 0;
    std::int64_t next = 0;
    std::int64_t acknowledged = 0;
    std::optional<std::int64_t> fin;
    bool from_start = false;
    std::map<std::int64_t, Piece> early;
    std::size_t early_bytes = 0;
    Stamp progress;  ///< When `next` last moved.
    Stamp latest;

    [[nodiscard]] std::int64_t place_of(std::uint32_t sequence) const;
    /// A FIN takes a number too, whether or not it was captured.
    [[nodiscard]] bool has_hole() const { return !early.empty() || acknowledged > next + 1 || fin > next; }
  };

  Stream& open(const std::string& key, const Packet& segment, Stamp stamp);
  void acknowledge(const std::string& key, std::uint32_t sequence, Stamp stamp);
  static void rewind(Stream& stream, std::int64_t place);
  static void hold(Stream& stream, std::int64_t place, Piece piece);
  /// Messages count as completed by `stamp`, or without one by their own frames.
  static void deliver(Stream& stream, std::optional<Stamp> stamp);
  static void skip_hole(Stream& stream);
  void settle(Stream& stream);
  void close(Stream& stream);

  Listener& listener_;
  std::map<std::string, Micros> holes_;  ///< The streams that lack bytes, and since when.
  Micros checked_{};
  Recent<Stream> streams_{std::chrono::seconds(120), 64 * mebibyte,
                          [this](Stream& stream, bool /*crowded_out*/) { close(stream); }};
};

}  // namespace mayday::capture
