#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mayday/spec/handles.hpp"

namespace mayday::machines {

/// One transition, with states, events, facts and effects as indexes into its table's names.
struct Transition {
  std::uint8_t from;
  std::uint8_t event;
  std::uint8_t to;
  std::uint32_t facts_true;   ///< The guard: these facts hold ...
  std::uint32_t facts_false;  ///< ... and these do not.
  std::vector<std::uint8_t> effects;
  std::vector<spec::Req> requirements;

  [[nodiscard]] bool admits(std::uint32_t facts) const {
    return (facts & facts_true) == facts_true && (facts & facts_false) == 0;
  }
};

/// A compiled MSM machine and its description. Both are made from one list of rows; see msm.hpp.
struct Table {
  struct Move {
    const Transition* row;  ///< Null if no row took the event.
    std::uint8_t to;
  };

  std::string_view name;
  std::vector<std::string_view> states;
  std::vector<std::string_view> events;
  std::vector<std::string_view> facts;
  std::vector<std::string_view> effects;
  std::vector<Transition> rows;
  /// The pairs of state and event for which doing nothing is meant, when no row takes the event.
  std::vector<std::pair<std::uint8_t, std::uint8_t>> ignored;
  Move (*dispatch)(const Table& table, std::uint8_t state, std::uint8_t event, std::uint32_t facts);

  /// Runs the machine on one event, updates `state`, and returns what is to be done.
  std::span<const std::uint8_t> fire(std::uint8_t& state, std::uint8_t event, std::uint32_t known_facts) const;

  /// "untried,!at_s_cscf".
  [[nodiscard]] std::string guard_text(const Transition& row) const;
  /// "registered/forwarded+silence[untried,!at_s_cscf]", which no other row has.
  [[nodiscard]] std::string row_id(const Transition& row) const;
};

}  // namespace mayday::machines
