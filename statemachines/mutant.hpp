#pragma once

#include <string>

#include "mayday/statemachines/probe.hpp"

namespace mayday::machines {

/// A place in the code that calls step().
struct StepSite {
  spec::Req requirement;
  std::string_view file;
  std::uint32_t line;
  std::uint32_t column;

  static StepSite of(spec::Req requirement, const std::source_location& where) {
    return {requirement, where.file_name(), where.line(), where.column()};
  }
  auto operator<=>(const StepSite&) const = default;
};

/// One deliberate fault. It takes effect only through a MutantProbe.
struct Mutant {
  enum class Kind : std::uint8_t { drop_row, negate_guard, redirect_target, skip_step };

  Kind kind;
  std::string id;
  std::string_view area;
  std::vector<spec::Req> requirements;
  const Transition* row = nullptr;
  std::uint8_t target = 0;
  StepSite site{};
};

/// For each row of each table: dropped; with its guard negated, if it has one; and redirected. A row that changes state
/// is made to stay, and one that stays is made to enter the table's last state.
std::vector<Mutant> row_mutants();

class MutantProbe : public Probe {
 public:
  explicit MutantProbe(const Mutant& mutant) : mutant_(mutant) {}

  bool guard(const Transition& row, bool holds) override;
  std::uint8_t taken(const Table& table, const Transition& row, std::uint8_t to) override;
  bool step(spec::Req requirement, const std::source_location& where) override;

 private:
  const Mutant& mutant_;
};

}  // namespace mayday::machines
