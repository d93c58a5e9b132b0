#include "mayday/conformance/explain/explain.hpp"

#include <fmt/core.h>

#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/drivers/virtual_driver.hpp"
#include "mayday/conformance/explain/sites.hpp"
#include "mayday/conformance/play/player.hpp"
#include "mayday/conformance/run/ladder.hpp"
#include "mayday/conformance/support/wrap.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

std::string section(std::string_view title, const std::string& content) {
  return content.empty() ? "" : fmt::format("\n{}\n{}", title, content);
}

std::string statement(const spec::Requirement& requirement) {
  return fmt::format("  {}  {}\n{}", requirement.id, requirement.citation(), wrap(requirement.text, "    "));
}

std::string code_for(const Requirements& requirements) {
  std::string text;
  for (const auto& site : code_sites()) {
    const auto line = fmt::format("  {}:{}\n", site.file, site.line);
    if (contains(requirements, &spec::requirement(site.requirement)) && !text.ends_with(line)) text += line;
  }
  return text;
}

std::string show(const Vector& vector) {
  if (const auto* const codec_case = std::get_if<CodecCase>(&vector.content)) {
    std::string text;
    for (const auto& line : vector.source["input"].strings()) text += fmt::format("  {}\n", printable(line));
    const auto broken = vector.source["broken"];
    if (!codec_case->broken) return text;
    return text + fmt::format("  refused with \"{}\" in place of \"{}\"\n", printable(broken["with"].string()),
                              printable(broken["replace"].string()));
  }
  VirtualDriver driver(std::make_unique<ReferenceProduct>());
  return draw_ladder(Player(driver, true).play(vector).transcript);
}

template <class Predicate>
std::string vectors_where(const Suite& suite, Predicate wanted) {
  std::string list;
  const Vector* example = nullptr;
  const auto size = [](const Vector& vector) {
    return vector.scenario() != nullptr ? vector.scenario()->steps.size() : 0;
  };
  const auto rank = [&](const Vector& vector) {
    return std::tuple(vector.generated, vector.requirements.size(), size(vector));
  };
  for (const auto& vector : suite.vectors) {
    if (!wanted(vector)) continue;
    list += fmt::format("  {}\n", vector.id);
    if (example == nullptr || rank(vector) < rank(*example)) example = &vector;
  }
  return example == nullptr ? ""
                            : section("Vectors", list) + section("The reference under " + example->id, show(*example));
}

std::string choices(const spec::Reading& reading) {
  auto text = wrap(reading.question);
  for (const auto& value : reading.values) {
    const bool is_default = &value == &reading.values.at(reading.default_value);
    text += wrap(fmt::format("{}{}: {}", value.name, is_default ? " (default)" : "", value.text), "    ");
  }
  return text;
}

std::string holes_in(const Requirements& requirements) {
  const auto concerns = [&](std::string_view clause) {
    return std::ranges::any_of(requirements, [&](auto* requirement) { return requirement->clause() == clause; });
  };
  std::string readings;
  for (const auto& reading : spec::readings()) {
    if (concerns(reading.clause)) readings += fmt::format("  {}: {}\n", reading.name, reading.question);
  }
  std::string findings;
  for (const auto& finding : spec::findings()) {
    if (std::ranges::any_of(finding.clauses, concerns))
      findings += fmt::format("  {}: {}\n", finding.id, finding.title);
  }
  return section("Readings", readings) + section("Findings", findings);
}

std::string about(const spec::Requirement& requirement, const Suite& suite) {
  return fmt::format("{}  {}\n{}", requirement.id, requirement.citation(), wrap(requirement.text)) +
         section("Excluded", requirement.excluded.empty() ? "" : wrap(requirement.excluded)) +
         section("Code", code_for({&requirement})) +
         vectors_where(suite, [&](const Vector& vector) { return contains(vector.requirements, &requirement); });
}

std::string about(std::string_view clause, const Requirements& requirements, const Suite& suite) {
  std::string statements;
  for (const auto* const requirement : requirements) {
    const auto count =
        std::ranges::count_if(suite.vectors, [&](auto& vector) { return contains(vector.requirements, requirement); });
    statements += statement(*requirement) +
                  (requirement->excluded.empty() ? fmt::format("    vectors: {}\n", count) : "    excluded\n");
  }
  std::string files;
  for (const auto& site : code_sites()) {
    const auto line = fmt::format("  {}\n", site.file);
    if (contains(requirements, &spec::requirement(site.requirement)) && !files.ends_with(line)) files += line;
  }
  return std::string(clause) + "\n" + section("Requirements", statements) + holes_in(requirements) +
         section("Code", files) + vectors_where(suite, [&](const Vector& vector) { return matches(vector, clause); });
}

std::string about(const Vector& vector) {
  std::string statements;
  for (const auto* const requirement : vector.requirements) statements += statement(*requirement);
  std::string conditions;
  if (const auto* const scenario = vector.scenario()) {
    conditions = fmt::format("  role {}, profile {}\n", scenario->role, scenario->profile);
    for (const auto& [name, value] : scenario->readings) conditions += fmt::format("  reading {}={}\n", name, value);
    for (const auto& need : scenario->needs) conditions += fmt::format("  capability {}\n", need);
  }
  return fmt::format("{}\n{}  {}\n", vector.id, wrap(printable(vector.why, 2000)), vector.source.place()) +
         section("Applies to", conditions) + section("Requirements", statements) +
         section("Code", code_for(vector.requirements)) +
         section(vector.scenario() != nullptr ? "The reference under it" : "Input", show(vector));
}

std::string about(const spec::Reading& reading, const Suite& suite) {
  return fmt::format("Reading {}  {}\n{}", reading.name, spec::cite_clause(reading.clause), choices(reading)) +
         vectors_where(suite, [&](const Vector& vector) {
           return vector.scenario() != nullptr && vector.scenario()->readings.contains(std::string(reading.name));
         });
}

std::string about(const spec::Finding& finding, const Suite& suite) {
  auto text = fmt::format("Finding {}: {}\n", finding.id, finding.title);
  for (const auto clause : finding.clauses) text += fmt::format("  {}\n", spec::cite_clause(clause));
  text += section("Evidence", wrap(finding.evidence)) + section("Proposal", wrap(finding.proposal)) +
          section("To reproduce", fmt::format("  {}\n", finding.reproduce));
  const auto* const reading = spec::find_reading(finding.reading);
  return reading == nullptr ? text : text + "\n" + about(*reading, suite);
}

}  // namespace

Result<std::string> explain(std::string_view id, const Suite& suite) {
  if (const auto* const requirement = spec::find_requirement(id)) return about(*requirement, suite);
  std::vector<std::string_view> known;
  for (const auto& vector : suite.vectors) {
    if (vector.id == id) return about(vector);
    known.emplace_back(vector.id);
  }
  for (const auto& finding : spec::findings()) {
    if (finding.id == id) return about(finding, suite);
    known.push_back(finding.id);
  }
  for (const auto& reading : spec::readings()) {
    if (reading.name == id) return about(reading, suite);
    known.push_back(reading.name);
  }
  Requirements within;
  for (const auto& requirement : spec::requirements()) {
    if (names(id, requirement) || requirement.area == id) within.push_back(&requirement);
    known.push_back(requirement.id);
  }
  if (within.size() == 1) return about(*within.front(), suite);
  if (!within.empty()) return about(id, within, suite);
  return Error{fmt::format("\"{}\" is no requirement, clause, area, vector, reading or finding{}", printable(id),
                           suggestion(id, known))};
}

}  // namespace mayday::conformance
