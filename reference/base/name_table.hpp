#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "mayday/reference/base/text.hpp"

namespace mayday {

/// Finds a name among a fixed few, without case and mostly in one comparison.
template <std::size_t Count>
class NameTable {
 public:
  template <class Items, class NameOf>
  constexpr NameTable(const Items& items, NameOf name_of) {
    for (std::size_t index = 0; index < Count; ++index) {
      names_[index] = name_of(items[index]);
      auto slot = hash(names_[index]);
      while (slots_[slot] != 0) ++slot;
      slots_[slot] = static_cast<std::uint8_t>(index + 1);
    }
  }

  [[nodiscard]] constexpr std::optional<std::size_t> find(std::string_view name) const {
    if (name.empty()) return std::nullopt;
    for (auto slot = hash(name); slots_[slot] != 0; ++slot) {
      if (iequals(names_[slots_[slot] - 1], name)) return slots_[slot] - 1;
    }
    return std::nullopt;
  }

 private:
  static_assert(Count < 128);
  static constexpr std::uint8_t hash(std::string_view name) {
    constexpr int case_bit = 0x20;
    return static_cast<std::uint8_t>(name.size() * 31 + (name.front() | case_bit) * 7 + (name.back() | case_bit));
  }

  std::array<std::string_view, Count> names_{};
  std::array<std::uint8_t, 256> slots_{};  ///< An index plus one, or 0 if free.
};

}  // namespace mayday
