#pragma once

#include <string>
#include <vector>

namespace mayday::cli {

/// Writes the browsable specification into `folder`. `vectors` are as for run.
int write_specification(const std::string& folder, const std::vector<std::string>& vectors);

}  // namespace mayday::cli
