#pragma once

#include "mayday/statemachines/check/graph.hpp"

namespace mayday::machines::check {

/// A graph and its properties for SPIN. The graph is too large for Promela's own syntax, so it is C data in a header,
/// which the model includes as NAME.h.
struct Promela {
  std::string model;
  std::string header;
};

/// Each property becomes an LTL claim of its name, with underscores for hyphens.
Promela to_promela(std::string_view name, const Graph& graph, const Model::Description& description);

}  // namespace mayday::machines::check
