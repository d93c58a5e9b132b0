#pragma once

#include <cstddef>

namespace mayday::limits {

inline constexpr std::size_t sip_message = std::size_t{256} * 1024;
inline constexpr std::size_t sip_fields = 512;
/// MIME parts, JSON, XML and comments.
inline constexpr std::size_t nesting = 32;
inline constexpr std::size_t adapter_line = std::size_t{4} * 1024 * 1024;
inline constexpr std::size_t file = std::size_t{16} * 1024 * 1024;

}  // namespace mayday::limits
