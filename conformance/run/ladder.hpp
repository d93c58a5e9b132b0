#pragma once

#include "mayday/conformance/play/outcome.hpp"

namespace mayday::conformance {

/// A sequence diagram in plain text, each line after `indent`. Times are shown if any arrow has one.
std::string draw_ladder(const std::vector<Arrow>& arrows, std::string_view indent = "  ");

}  // namespace mayday::conformance
