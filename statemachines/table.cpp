#include "mayday/statemachines/table.hpp"

#include "mayday/statemachines/probe.hpp"

namespace mayday::machines {

std::span<const std::uint8_t> Table::fire(std::uint8_t& state, std::uint8_t event, std::uint32_t known_facts) const {
  const Move move = dispatch(*this, state, event, known_facts);
  Probe* const probe = Probe::current();
  if (move.row == nullptr) {
    if (probe != nullptr) probe->unhandled(*this, state, event);
    return {};
  }
  state = probe != nullptr ? probe->taken(*this, *move.row, move.to) : move.to;
  return move.row->effects;
}

}  // namespace mayday::machines
