#pragma once

#include <filesystem>

#include "mayday/conformance/vectors/library.hpp"

namespace mayday::conformance {

struct Suite {
  Library library;
  std::vector<Vector> vectors;  ///< In the order of their ids.
};

/// Reads the shipped suite; or, if `own` names files or folders, their vectors, with the shipped profiles, peers,
/// fixtures and bodies behind their own.
Result<Suite> load_suite(const std::filesystem::path& shipped, const std::vector<std::string>& own = {});

}  // namespace mayday::conformance
