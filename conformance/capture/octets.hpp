#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace mayday::capture {

/// The unsigned number in `size` bytes at `at`. Bytes beyond the end count as 0.
constexpr std::uint32_t number_at(std::string_view bytes, std::size_t at, std::size_t size, bool big_endian = true) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const auto place = at + (big_endian ? i : size - 1 - i);
    value = value << 8 | (place < bytes.size() ? static_cast<unsigned char>(bytes[place]) : 0U);
  }
  return value;
}

/// What follows the first `size` bytes, which may be nothing.
constexpr std::string_view beyond(std::string_view bytes, std::size_t size) {
  return bytes.substr(std::min(size, bytes.size()));
}

}  // namespace mayday::capture
