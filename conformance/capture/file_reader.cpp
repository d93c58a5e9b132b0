#include "mayday/conformance/capture/file_reader.hpp"

#include <cmath>
#include <istream>

#include <fmt/core.h>

#include "mayday/conformance/capture/octets.hpp"

// What the two formats share, and pcap (draft-ietf-opsawg-pcap 4 and 5).
namespace mayday::capture {
namespace {

constexpr std::uint32_t microsecond_magic = 0xA1B2C3D4;
constexpr std::uint32_t nanosecond_magic = 0xA1B23C4D;
constexpr std::uint32_t modified_magic = 0xA1B2CD34;  // Its records have 8 more bytes of header.
constexpr std::size_t max_record = std::size_t{16} * 1024 * 1024;

}  // namespace

FileReader::Next FileReader::next() {
  if (format_ != Format::unknown) {
    discard();
  } else if (auto failure = start()) {
    return *failure;
  }
  return format_ == Format::pcap ? next_record() : next_block();
}

std::uint64_t FileReader::dropped() const {
  auto total = dropped_earlier_;
  for (const auto& interface : interfaces_) total += interface.dropped;
  return total;
}

Failure FileReader::start() {
  if (!fill(4) && buffer_.empty()) return Error{input_.bad() ? "it cannot be read" : "it is empty"};
  if (buffer_ == "\n\r\r\n") {
    format_ = Format::pcapng;
    return {};
  }
  if (buffer_.starts_with("\x1F\x8B")) return Error{"it is compressed with gzip; pipe it through zcat"};
  big_endian_ = buffer_.front() == '\xA1';
  const auto magic = number(buffer_, 0);
  if (magic != microsecond_magic && magic != nanosecond_magic && magic != modified_magic) {
    return Error{"byte 0: expected the magic number of a pcap or pcapng file"};
  }
  if (!fill(24)) return damaged("the file is cut off within its header");
  if (number(buffer_, 4, 2) != 2) return damaged("expected version 2 of the pcap format");
  format_ = Format::pcap;
  record_header_ = magic == modified_magic ? 24 : 16;
  interfaces_ = {{number(buffer_, 20) & 0xFFFF, 0, magic == nanosecond_magic ? 1e9L : 1e6L}};
  discard();
  return {};
}

FileReader::Next FileReader::next_record() {
  if (!fill(record_header_)) {
    if (buffer_.empty() && !input_.bad()) return {std::nullopt};
    return damaged("the file is cut off within the header of a record");
  }
  const std::size_t size = number(buffer_, 8);
  if (size > max_record) return damaged(fmt::format("a record of {} bytes is above the limit of 16 MiB", size));
  if (!fill(record_header_ + size)) return damaged("the file is cut off within a record");
  const auto& interface = interfaces_.front();
  const auto seconds = number(buffer_, 0) + number(buffer_, 4) / interface.ticks_per_second;
  return {frame(interface, seconds, beyond(buffer_, record_header_))};
}

bool FileReader::fill(std::size_t size) {
  // In steps, so that a false length costs no more memory than the file has bytes.
  while (buffer_.size() < size && input_) {
    const auto before = buffer_.size();
    buffer_.resize(std::min<std::size_t>(size, before + 65'536));
    input_.read(buffer_.data() + before, static_cast<std::streamsize>(buffer_.size() - before));
    buffer_.resize(before + static_cast<std::size_t>(input_.gcount()));
  }
  return buffer_.size() >= size;
}

void FileReader::discard() {
  offset_ += buffer_.size();
  buffer_.clear();
}

Error FileReader::damaged(std::string_view what) const {
  return {fmt::format("byte {}, after frame {}: {}", offset_, last_.frame, input_.bad() ? "reading failed" : what)};
}

std::uint32_t FileReader::number(std::string_view bytes, std::size_t at, std::size_t size) const {
  return number_at(bytes, at, size, big_endian_);
}

Frame FileReader::frame(const Interface& interface, long double seconds, std::string_view bytes) {
  constexpr long double year_10000 = 253'402'300'800.0L;
  const auto bounded = std::clamp(seconds + static_cast<long double>(interface.offset_seconds), 0.0L, year_10000);
  last_ = {last_.frame + 1, Micros(std::llround(bounded * 1e6L))};
  return {last_, interface.link_type, bytes};
}

}  // namespace mayday::capture
