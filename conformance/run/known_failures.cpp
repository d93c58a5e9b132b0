#include "mayday/conformance/run/known_failures.hpp"

#include <fmt/core.h>

#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

Result<KnownFailures> KnownFailures::read(const std::string& path, const std::vector<Vector>& vectors) {
  const auto saved = read_text_file(path);
  if (!saved) return saved.error();
  const auto text = with_line_ends(*saved, "\n");
  std::vector<std::string_view> ids;
  ids.reserve(vectors.size());
  for (const auto& vector : vectors) ids.emplace_back(vector.id);

  KnownFailures known;
  for (const auto line : split(text, '\n')) {
    const auto pattern = trim(line.substr(0, line.find('#')));
    if (pattern.empty()) continue;
    if (std::ranges::none_of(ids, [&](std::string_view id) { return glob_matches(pattern, id); })) {
      const Error error{fmt::format("\"{}\" matches no vector{}", printable(pattern), suggestion(pattern, ids)),
                        pattern.data() - text.data()};
      return Error{describe(error, display_name(path), text)};
    }
    known.patterns_.emplace_back(pattern);
  }
  return known;
}

bool KnownFailures::has(const Vector& vector) const {
  return std::ranges::any_of(patterns_, [&](const std::string& pattern) { return glob_matches(pattern, vector.id); });
}

}  // namespace mayday::conformance
