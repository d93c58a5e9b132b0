#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Byte strings, without the locale.
namespace mayday {

constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr bool iequals(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return false;
  std::size_t i = 0;
  // Most are spelt alike, which is seen four bytes at a time.
  while (a.size() - i >= 4 && std::char_traits<char>::compare(&a[i], &b[i], 4) == 0) i += 4;
  for (; i < a.size(); ++i) {
    if (a[i] != b[i] && lower(a[i]) != lower(b[i])) return false;
  }
  return true;
}

constexpr bool istarts_with(std::string_view text, std::string_view prefix) {
  return iequals(text.substr(0, prefix.size()), prefix);
}

/// Without spaces, tabs and line ends at either end. The result points into `text` even when it is empty.
constexpr std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  return text;
}

template <class Range, class T>
bool contains(const Range& range, const T& value) {
  return std::find(std::begin(range), std::end(range), value) != std::end(range);
}

std::string lower(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// The value of a string of decimal digits, unless it is something else or above `max`.
constexpr std::optional<std::uint64_t> to_number(std::string_view digits, std::uint64_t max) {
  std::uint64_t value = 0;
  for (const char c : digits) {
    const auto next = static_cast<std::uint64_t>(c - '0');
    if (!is_digit(c) || value > UINT64_MAX / 10 || value * 10 > UINT64_MAX - next) return std::nullopt;
    value = value * 10 + next;
  }
  if (digits.empty() || value > max) return std::nullopt;
  return value;
}

std::string to_hex(std::string_view bytes);
std::optional<std::string> from_hex(std::string_view hex);

/// The length of the well-formed UTF-8 character at the start of `text`, or 0.
std::size_t utf8_length(std::string_view text);
bool is_utf8(std::string_view text);

/// `text` made safe to show: control characters and broken UTF-8 become \xNN, and what is beyond `limit` becomes "...".
std::string printable(std::string_view text, std::size_t limit = 200);

/// " (did you mean "x"?)" for the candidate that `word` is most likely a slip for, or nothing.
std::string suggestion(std::string_view word, const std::vector<std::string_view>& candidates);

}  // namespace mayday
