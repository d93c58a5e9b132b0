#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

// The value of the Date field (RFC 3261 20.17).
namespace mayday::passport {

std::string format_date(std::chrono::sys_seconds time);
std::optional<std::chrono::sys_seconds> parse_date(std::string_view value);

}  // namespace mayday::passport
