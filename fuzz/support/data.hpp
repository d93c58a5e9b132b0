#pragma once

#include <string>
#include <string_view>

#include "mayday/reference/base/result.hpp"

namespace mayday::fuzz {

/// A path within the source tree, or within a copy of its data in `fuzz-data` beside the program.
std::string data_path(std::string_view path);

/// The test key whose name ends this path. No path that the fuzzer makes up leads to any other file.
Result<std::string> read_test_key(const std::string& path);

}  // namespace mayday::fuzz
