#pragma once

#include "mayday/conformance/vectors/suite.hpp"

namespace mayday::conformance {

/// What a vendor starts from.
struct Starter {
  std::string profile;
  std::string target;         ///< A target file with comments.
  std::string configuration;  ///< The profile in the reference's format, for a product at the target's addresses.
};

/// With an empty `profile`, it takes the one that most of the role's vectors use.
Result<Starter> make_starter(const Suite& suite, const std::string& role, const std::string& profile);

}  // namespace mayday::conformance
