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

std::string Table::guard_text(const Transition& row) const {
  std::string text;
  for (std::size_t fact = 0; fact < facts.size(); ++fact) {
    const bool negated = ((row.facts_false >> fact) & 1U) != 0;
    if (!negated && ((row.facts_true >> fact) & 1U) == 0) continue;
    text.append(text.empty() ? "" : ",").append(negated ? "!" : "").append(facts[fact]);
  }
  return text;
}

std::string Table::row_id(const Transition& row) const {
  const auto guard = guard_text(row);
  std::string id(name);
  id.append("/").append(states[row.from]).append("+").append(events[row.event]);
  return guard.empty() ? id : id + "[" + guard + "]";
}

}  // namespace mayday::machines
