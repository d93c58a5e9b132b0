#include "mayday/conformance/vectors/selection.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

bool is_prefix(std::string_view prefix, std::string_view text, std::string_view boundaries) {
  return !prefix.empty() && text.starts_with(prefix) &&
         (text.size() == prefix.size() || contains(boundaries, text[prefix.size()]));
}

Failure check_used(const std::vector<Vector>& vectors, const std::string& selector, std::string_view what) {
  if (std::ranges::any_of(vectors, [&](const Vector& vector) { return matches(vector, selector); })) return {};
  std::vector<std::string_view> known;
  for (const auto& vector : vectors) known.insert(known.end(), {vector.id, vector.area()});
  return Error{
      fmt::format("the {} \"{}\" matches no vector{}", what, printable(selector), suggestion(selector, known))};
}

}  // namespace

bool glob_matches(std::string_view pattern, std::string_view text) {
  return fnmatch(std::string(pattern).c_str(), std::string(text).c_str(), 0) == 0;
}

bool names(std::string_view selector, const spec::Requirement& requirement) {
  const auto id = requirement.id;
  const bool has_document = selector.find('/') != std::string_view::npos;
  return is_prefix(selector, id, has_document ? "/." : "/") || is_prefix(selector, id.substr(id.find('/') + 1), "/.");
}

bool matches(const Vector& vector, std::string_view selector) {
  const auto* const scenario = vector.scenario();
  const auto& subject = scenario != nullptr ? scenario->role : std::get<CodecCase>(vector.content).codec;
  const auto folder = selector.ends_with('/') ? selector.substr(0, selector.size() - 1) : selector;
  return selector == subject || is_prefix(folder, vector.id, "/") || glob_matches(selector, vector.id) ||
         std::ranges::any_of(vector.requirements, [&](auto* requirement) { return names(selector, *requirement); });
}

Result<std::vector<const Vector*>> select(const std::vector<Vector>& vectors, const Selection& selection) {
  const auto parts = split(selection.shard.empty() ? std::string_view("1/1") : selection.shard, '/');
  const auto count = to_number(parts.back(), UINT32_MAX).value_or(0);
  const auto index = to_number(parts.front(), count).value_or(0);
  if (parts.size() != 2 || index == 0) {
    return Error{fmt::format("--shard takes I/N with I from 1 to N, not \"{}\"", printable(selection.shard))};
  }
  for (const auto& selector : selection.selectors) {
    if (auto failure = check_used(vectors, selector, "selector")) return *failure;
  }
  for (const auto& exclusion : selection.exclusions) {
    if (auto failure = check_used(vectors, exclusion, "exclusion")) return *failure;
  }
  std::vector<const Vector*> chosen;
  std::size_t position = 0;
  for (const auto& vector : vectors) {
    const auto hits = [&](const std::string& selector) { return matches(vector, selector); };
    const bool selected = selection.selectors.empty() || std::ranges::any_of(selection.selectors, hits);
    if (selected && std::ranges::none_of(selection.exclusions, hits) && position++ % count == index - 1) {
      chosen.push_back(&vector);
    }
  }
  if (chosen.empty()) return Error{"no vector is left to run"};
  return chosen;
}

}  // namespace mayday::conformance
