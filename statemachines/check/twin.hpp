#pragma once

#include "mayday/statemachines/check/checker.hpp"
#include "mayday/statemachines/check/row_tour.hpp"
#include "mayday/statemachines/mutant.hpp"

namespace mayday::machines::check {

/// Runs a row's mutant beside the original, on the same inputs and timer expiries, in the models and under the readings
/// that reach the row. Returns a report whose one judgement has the shortest run after which their messages differ, or
/// nothing if there is none. `tour` is the result of tour_rows().
std::optional<Report> tell_apart(const Mutant& mutant, const std::vector<RowRun>& tour);

}  // namespace mayday::machines::check
