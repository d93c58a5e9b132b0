#pragma once

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance {

struct Selection {
  std::vector<std::string> selectors;  ///< None selects everything.
  std::vector<std::string> exclusions;
  std::string shard;  ///< "I/N", or empty.
};

/// A selector or exclusion that matches nothing is an error, and so is an empty result.
Result<std::vector<const Vector*>> select(const std::vector<Vector>& vectors, const Selection& selection);

/// A selector is an area, a role, a codec, a requirement, a clause, an id, the start of one up to a slash, or a glob.
bool matches(const Vector& vector, std::string_view selector);

/// Whether `selector` is this requirement's id, its document, or a clause that holds it, with or without the document.
bool names(std::string_view selector, const spec::Requirement& requirement);

bool glob_matches(std::string_view pattern, std::string_view text);

}  // namespace mayday::conformance
