#include "mayday/conformance/report/statement.hpp"

#include <set>

#include <boost/json/value_from.hpp>
#include <fmt/chrono.h>

#include "mayday/conformance/report/digest.hpp"
#include "mayday/conformance/report/embedded.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/support/installation.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

json::array inert_texts(const std::vector<std::string>& texts) {
  json::array all;
  for (const auto& text : texts) all.emplace_back(inert(text));
  return all;
}

json::value text_or_null(const MaybeText& text) {
  return text && !text->empty() ? json::value(inert(*text)) : json::value();
}

json::object declared_part(const Declaration& declaration) {
  json::object readings;
  for (const auto& [name, values] : declaration.readings) readings[name] = inert_texts(values);
  return {{"roles", inert_texts(declaration.roles)},
          {"codecs", inert_texts(declaration.codecs)},
          {"profiles", declaration.profiles ? json::value(inert_texts(*declaration.profiles)) : json::value("all")},
          {"capabilities", inert_texts(declaration.capabilities)},
          {"readings", readings}};
}

// The vectors have the suite's version only as long as they are the ones that it was built with.
json::object vectors_part(const std::vector<std::string>& own_paths) {
  const auto digest = digest_of_vectors(shipped_vectors());
  json::array own;
  for (const auto& path : own_paths)
    own.push_back(json::object{{"path", inert(path)}, {"sha256", text_or_null(digest_of_vectors(path))}});
  return {{"format", 1},
          {"version", digest == digest_of_vectors_at_build() ? json::value(version()) : json::value()},
          {"sha256", text_or_null(digest)},
          {"own", own}};
}

json::object selection_part(const Selection& selection, const Suite& suite,
                            const std::vector<const Vector*>& selected) {
  std::map<std::string, std::size_t> left_out;
  for (const auto& vector : suite.vectors) ++left_out[std::string(vector.area())];
  for (const auto* const vector : selected) --left_out[std::string(vector->area())];
  std::erase_if(left_out, [](const auto& area) { return area.second == 0; });
  return {{"selectors", inert_texts(selection.selectors)},
          {"exclusions", inert_texts(selection.exclusions)},
          {"shard", text_or_null(selection.shard)},
          {"available", suite.vectors.size()},
          {"selected", selected.size()},
          {"left_out", json::value_from(left_out)}};
}

// Passing the selected vectors of these requirements is not passing all that apply to the product.
json::object partly_selected(const RunConditions& conditions, const Suite& suite,
                             const std::vector<const Vector*>& selected) {
  const std::set<const Vector*> chosen(selected.begin(), selected.end());
  std::set<const spec::Requirement*> touched;
  for (const auto* const vector : selected) touched.insert(vector->requirements.begin(), vector->requirements.end());
  std::map<std::string, std::size_t> missing;
  for (const auto& vector : suite.vectors) {
    if (chosen.contains(&vector) || (conditions.declaration && conditions.declaration->rules_out(vector))) continue;
    for (const auto* const requirement : vector.requirements) {
      if (touched.contains(requirement)) ++missing[std::string(requirement->id)];
    }
  }
  return json::value_from(missing).as_object();
}

}  // namespace

json::object begin_statement(const RunConditions& conditions, const Suite& suite,
                             const std::vector<const Vector*>& selected) {
  return {{"suite", version()},
          {"started", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)))},
          {"driver", conditions.driver},
          {"declared", conditions.declaration ? json::value(declared_part(*conditions.declaration)) : json::value()},
          {"vectors", vectors_part(conditions.own_vectors)},
          {"selection", selection_part(conditions.selection, suite, selected)},
          {"partly_selected", partly_selected(conditions, suite, selected)},
          {"known_failures", text_or_null(conditions.known_failures)}};
}

void complete_statement(json::object& statement, const Run& run) {
  std::map<std::string, std::size_t> skipped;
  for (const auto& result : run.results) {
    if (result.verdict == Verdict::skip) ++skipped[inert(result.reason)];
  }
  statement["product"] = inert(run.product, 200);
  statement["strict"] = run.strict;
  statement["skipped"] = json::value_from(skipped);
}

}  // namespace mayday::conformance
