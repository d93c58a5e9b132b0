#pragma once

#include "mayday/conformance/vectors/suite.hpp"

namespace mayday::conformance {

/// What there is to know about a requirement, clause, area, vector, reading or finding.
Result<std::string> explain(std::string_view id, const Suite& suite);

}  // namespace mayday::conformance
