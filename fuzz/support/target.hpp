#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string_view>

#include <fmt/core.h>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/text.hpp"

// What the targets have in common.
namespace mayday::fuzz {

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

/// Ends the run, so that libFuzzer keeps the input, unless the claim holds.
inline void require(bool holds, std::string_view claim, std::string_view evidence = {}) {
  if (holds) return;
  fmt::print(stderr, "does not hold: {}\n{}\n", claim, printable(evidence, 4000));
  std::abort();
}

inline void require_sound(const Error& error, std::string_view input) {
  require(!error.message.empty(), "an error has a message");
  require(error.offset.value_or(0) <= input.size(), "an error's offset lies within the input", error.message);
  require(printable(error.message, std::string_view::npos) == error.message, "an error is safe to show", error.message);
}

inline bool lies_within(std::string_view part, std::string_view whole) {
  const std::less_equal<> not_after;
  return part.empty() ||
         (not_after(whole.data(), part.data()) && not_after(part.data() + part.size(), whole.data() + whole.size()));
}

}  // namespace mayday::fuzz
