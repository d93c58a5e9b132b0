#pragma once

#include "mayday/conformance/vectors/suite.hpp"

namespace mayday::conformance {

/// The browsable specification: its files, by name.
std::map<std::string, std::string> specification_site(const Suite& suite);

}  // namespace mayday::conformance
