#include <cmath>
#include <istream>

#include <fmt/core.h>

#include "mayday/conformance/capture/file_reader.hpp"
#include "mayday/conformance/capture/octets.hpp"
#include "mayday/reference/base/text.hpp"

// draft-ietf-opsawg-pcapng 3 and 4.
namespace mayday::capture {
namespace {

constexpr std::uint32_t section_header = 0x0A0D0D0A;
constexpr std::uint32_t interface_description = 1;
constexpr std::uint32_t obsolete_packet = 2;
constexpr std::uint32_t simple_packet = 3;
constexpr std::uint32_t interface_statistics = 5;
constexpr std::uint32_t enhanced_packet = 6;
/// No packets, but Wireshark gives each a frame number: journal entries, system calls and custom blocks.
constexpr std::uint32_t numbered_blocks[] = {9, 0x204, 0x216, 0x221, 0xBAD, 0x40000BAD};

constexpr std::uint32_t byte_order_magic = 0x1A2B3C4D;
constexpr std::size_t max_block = std::size_t{16} * 1024 * 1024;
constexpr std::size_t max_interfaces = 65'536;

constexpr std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

}  // namespace

FileReader::Next FileReader::next_block() {
  for (;; discard()) {
    if (!fill(1) && !input_.bad()) return {std::nullopt};
    if (auto failure = read_block()) return *failure;
    const auto type = number(buffer_, 0);
    const auto body = std::string_view(buffer_).substr(8, buffer_.size() - 12);
    if (type == enhanced_packet || type == obsolete_packet || type == simple_packet) return packet_block(type, body);
    if (contains(numbered_blocks, type)) return {Frame{{++last_.frame, last_.at}}};
    if (type == section_header) {
      if (number(body, 4, 2) != 1) return damaged("expected version 1 of the pcapng format");
      dropped_earlier_ = dropped();
      interfaces_.clear();
    } else if (type == interface_description) {
      if (auto failure = describe_interface(body)) return *failure;
    } else if (type == interface_statistics) {
      note_statistics(body);
    }
  }
}

Failure FileReader::read_block() {
  if (!fill(12)) return damaged("the file is cut off within the header of a block");
  if (number(buffer_, 0) == section_header) {
    big_endian_ = buffer_[8] == '\x1A';
    if (number(buffer_, 8) != byte_order_magic) return damaged("expected the byte-order magic of a section");
  }
  const std::size_t size = number(buffer_, 4);
  if (size < 12 || size % 4 != 0) {
    return damaged(fmt::format("expected a block length that is a multiple of 4 and at least 12, not {}", size));
  }
  if (size > max_block) return damaged(fmt::format("a block of {} bytes is above the limit of 16 MiB", size));
  if (!fill(size)) return damaged("the file is cut off within a block");
  if (number(buffer_, size - 4) != size) return damaged("the two lengths of a block differ");
  return {};
}

FileReader::Next FileReader::packet_block(std::uint32_t type, std::string_view body) {
  const std::size_t header = type == simple_packet ? 4 : 20;
  if (body.size() < header) return damaged("a packet block is too short for its fields");
  const std::size_t index = type == simple_packet ? 0 : number(body, 0, type == obsolete_packet ? 2 : 4);
  if (index >= interfaces_.size()) return damaged(fmt::format("interface {} has not been described", index));
  const auto& interface = interfaces_[index];
  if (type == simple_packet) {  // It has no time of its own.
    const auto size = std::min(number(body, 0), interface.snap_length == 0 ? UINT32_MAX : interface.snap_length);
    return {Frame{{++last_.frame, last_.at}, interface.link_type, body.substr(header, size)}};
  }
  const std::size_t size = number(body, 12);
  if (size > body.size() - header) return damaged("a packet is longer than its block");
  constexpr std::uint32_t epb_dropcount = 4;
  if (type == enhanced_packet) {
    dropped_earlier_ += long_number(option(beyond(body, header + padded(size)), epb_dropcount));
  }
  const auto ticks = std::uint64_t{number(body, 4)} << 32 | number(body, 8);
  return {frame(interface, static_cast<long double>(ticks) / interface.ticks_per_second, body.substr(header, size))};
}

Failure FileReader::describe_interface(std::string_view body) {
  constexpr std::uint32_t if_tsresol = 9;
  constexpr std::uint32_t if_tsoffset = 14;
  if (body.size() < 8) return damaged("an interface description is too short for its fields");
  if (interfaces_.size() == max_interfaces) return damaged("there are more interfaces than the limit of 65536");
  Interface interface{number(body, 0, 2), number(body, 4)};
  if (const auto resolution = option(body.substr(8), if_tsresol); !resolution.empty()) {
    const auto code = number(resolution, 0, 1);
    interface.ticks_per_second = std::pow((code & 0x80) != 0 ? 2.0L : 10.0L, static_cast<long double>(code & 0x7F));
  }
  interface.offset_seconds = static_cast<std::int64_t>(long_number(option(body.substr(8), if_tsoffset)));
  interfaces_.push_back(interface);
  return {};
}

// The counts run from the start of the capture.
void FileReader::note_statistics(std::string_view body) {
  constexpr std::uint32_t isb_ifdrop = 5;
  constexpr std::uint32_t isb_osdrop = 7;
  const auto options = beyond(body, 12);
  if (const auto index = number(body, 0); index < interfaces_.size()) {
    interfaces_[index].dropped = long_number(option(options, isb_ifdrop)) + long_number(option(options, isb_osdrop));
  }
}

std::string_view FileReader::option(std::string_view options, std::uint32_t code) const {
  while (options.size() >= 4 && number(options, 0, 2) != 0) {
    const std::size_t size = number(options, 2, 2);
    if (number(options, 0, 2) == code) return options.substr(4, size);
    options = beyond(options, 4 + padded(size));
  }
  return {};
}

std::uint64_t FileReader::long_number(std::string_view bytes) const {
  return std::uint64_t{number(bytes, big_endian_ ? 0 : 4)} << 32 | number(bytes, big_endian_ ? 4 : 0);
}

}  // namespace mayday::capture
