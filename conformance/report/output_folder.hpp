#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mayday/reference/base/result.hpp"

namespace mayday::conformance {

/// A folder that may hold other people's files too. Ours are those that its ledger, .mayday-files, lists with the
/// digest that they still have; no other is replaced or removed.
class OutputFolder {
 public:
  /// Makes sure that all of `names` can be written, and only then removes what an earlier run left.
  static Result<OutputFolder> claim(const std::filesystem::path& root, const std::vector<std::string>& names);

  /// `name` is one of those claimed.
  [[nodiscard]] Failure write(const std::string& name, std::string_view content) const;

 private:
  explicit OutputFolder(std::filesystem::path root) : root_(std::move(root)) {}

  std::filesystem::path root_;
};

/// An id as part of a file's name: slashes become underscores, and a very long one ends in a digest.
std::string file_name_for(std::string_view id);

}  // namespace mayday::conformance
