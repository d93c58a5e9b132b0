#pragma once

#include <set>

#include "mayday/conformance/play/outcome.hpp"
#include "mayday/statemachines/mutant.hpp"

namespace mayday::conformance {

/// What one vector made the reference do.
struct Observation {
  const Vector* vector;
  bool passed = false;
  std::size_t moves = 0;                             ///< How often a row was taken.
  std::set<const machines::Transition*> rows_tried;  ///< Their guards were asked, whatever the answer.
  std::set<const machines::Transition*> rows_taken;
  std::set<machines::StepSite> steps;

  [[nodiscard]] bool reached(spec::Req requirement) const;
  /// Whether the mutant could make any difference to this vector.
  [[nodiscard]] bool meets(const machines::Mutant& mutant) const;
};

Observation observe(const Vector& vector);

/// Plays a vector, strictly, against the reference with one fault.
Outcome play_mutant(const Observation& observed, const machines::Mutant& mutant);

}  // namespace mayday::conformance
