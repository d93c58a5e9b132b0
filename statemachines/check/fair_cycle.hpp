#pragma once

#include "mayday/statemachines/check/graph.hpp"

namespace mayday::machines::check {

/// A run that stays among the states with `label` for ever, and is weakly fair to each fair action. It has the shortest
/// possible way into its loop; the loop itself is short, though not always the shortest.
std::optional<Path> find_fair_cycle(const Graph& graph, Labels label, const std::vector<ActionInfo>& actions);

}  // namespace mayday::machines::check
