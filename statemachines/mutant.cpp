#include "mayday/statemachines/mutant.hpp"

#include "mayday/statemachines/catalogue.hpp"

namespace mayday::machines {

using Kind = Mutant::Kind;

std::vector<Mutant> row_mutants() {
  std::vector<Mutant> all;
  for (const auto& [area, table] : tables()) {
    for (const auto& row : table->rows) {
      const auto id = table->row_id(row);
      all.push_back({Kind::drop_row, id + "/drop", area, row.requirements, &row});
      if ((row.facts_true | row.facts_false) != 0)
        all.push_back({Kind::negate_guard, id + "/negate", area, row.requirements, &row});
      const auto target = row.to != row.from ? row.from : static_cast<std::uint8_t>(table->states.size() - 1);
      if (target != row.to)
        all.push_back({Kind::redirect_target, id + "/redirect", area, row.requirements, &row, target});
    }
  }
  return all;
}

bool MutantProbe::guard(const Transition& row, bool holds) {
  if (&row != mutant_.row || mutant_.kind == Kind::redirect_target) return holds;
  return mutant_.kind == Kind::negate_guard && !holds;
}

std::uint8_t MutantProbe::taken(const Table& /*table*/, const Transition& row, std::uint8_t to) {
  return &row == mutant_.row && mutant_.kind == Kind::redirect_target ? mutant_.target : to;
}

bool MutantProbe::step(spec::Req requirement, const std::source_location& where) {
  return mutant_.kind != Kind::skip_step || requirement != mutant_.site.requirement ||
         StepSite::of(requirement, where) != mutant_.site;
}

}  // namespace mayday::machines
