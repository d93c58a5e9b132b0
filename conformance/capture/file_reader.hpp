#pragma once

#include <vector>

#include "mayday/conformance/capture/traffic.hpp"

namespace mayday::capture {

struct Frame {
  Stamp stamp;
  std::uint32_t link_type = 0;
  std::string_view bytes;  ///< Good until the next frame is read. Empty for a record that is no packet.
};

/// Reads the frames of a pcap or pcapng file.
class FileReader {
 public:
  explicit FileReader(std::istream& input) : input_(input) {}

  /// Nothing at the end of the file. An error gives the byte offset in its message, and ends the reading.
  Result<std::optional<Frame>> next();
  [[nodiscard]] std::uint64_t dropped() const;

 private:
  using Next = Result<std::optional<Frame>>;
  enum class Format : std::uint8_t { unknown, pcap, pcapng };
  struct Interface {
    std::uint32_t link_type = 0;
    std::uint32_t snap_length = 0;
    long double ticks_per_second = 1e6L;
    std::int64_t offset_seconds = 0;
    std::uint64_t dropped = 0;
  };

  Failure start();
  Next next_record();
  Next next_block();
  Failure read_block();
  Next packet_block(std::uint32_t type, std::string_view body);
  Failure describe_interface(std::string_view body);
  void note_statistics(std::string_view body);
  [[nodiscard]] std::string_view option(std::string_view options, std::uint32_t code) const;

  /// Reads until the buffer has this size; false if the input ends first.
  bool fill(std::size_t size);
  void discard();
  [[nodiscard]] Error damaged(std::string_view what) const;
  [[nodiscard]] std::uint32_t number(std::string_view bytes, std::size_t at, std::size_t size = 4) const;
  [[nodiscard]] std::uint64_t long_number(std::string_view bytes) const;
  Frame frame(const Interface& interface, long double seconds, std::string_view bytes);

  std::istream& input_;
  std::string buffer_;
  std::uint64_t offset_ = 0;  ///< Of the buffer in the file.
  Format format_ = Format::unknown;
  bool big_endian_ = false;
  std::size_t record_header_ = 16;
  std::vector<Interface> interfaces_;
  std::uint64_t dropped_earlier_ = 0;
  Stamp last_;
};

}  // namespace mayday::capture
