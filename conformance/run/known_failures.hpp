#pragma once

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance {

/// The vectors that a product is known to fail: an id or a glob on each line, with # for comments.
class KnownFailures {
 public:
  /// A line that matches none of `vectors` is an error, so that a slip cannot go unnoticed.
  static Result<KnownFailures> read(const std::string& path, const std::vector<Vector>& vectors);

  [[nodiscard]] bool has(const Vector& vector) const;

 private:
  std::vector<std::string> patterns_;
};

}  // namespace mayday::conformance
