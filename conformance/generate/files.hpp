#pragma once

#include <map>
#include <string>

#include "mayday/reference/base/result.hpp"

namespace mayday::conformance {

/// The files of the repository that are made from spec/ and the tables: their content by their paths.
Result<std::map<std::string, std::string>> generated_files();

}  // namespace mayday::conformance
