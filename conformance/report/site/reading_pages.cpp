#include <fmt/core.h>

#include "mayday/conformance/report/site/pages.hpp"

namespace mayday::conformance::site {
namespace {

Html reading_section(const spec::Reading& reading, const Suite& suite) {
  auto facts = fact("Clause", cite(reading.clause));
  const std::string name(reading.name);
  for (const auto& value : reading.values) {
    Html items;
    for (const auto& vector : suite.vectors) {
      const auto* const scenario = vector.scenario();
      if (scenario != nullptr && scenario->readings.contains(name) && scenario->readings.at(name) == value.name)
        items += vector_item(vector);
    }
    const bool is_default = &value == &reading.values.at(reading.default_value);
    facts += fact(value.name,
                  (is_default ? element("span.badge", "default") + " " : Html()) + value.text +
                      (items.empty() ? Html() : element("details", element("summary", "Vectors") + list_of(items))));
  }
  Html findings;
  for (const auto& finding : spec::findings()) {
    if (finding.reading == reading.name) findings += element("li", link_to(address_of(finding), finding.title));
  }
  return element("section.card", {{"id", reading.name}},
                 element("h2", link_to(address_of(reading), reading.name)) + element("p.statement", reading.question) +
                     element("dl.facts", facts + fact("Findings", list_of(findings))));
}

Html finding_section(const spec::Finding& finding) {
  Html clauses;
  for (const auto clause : finding.clauses) clauses += Html(clauses.empty() ? "" : ", ") + cite(clause);
  const auto* const reading = spec::find_reading(finding.reading);
  const auto facts = fact("Clauses", clauses) + fact("Evidence", finding.evidence) +
                     fact("Proposal", finding.proposal) +
                     fact("Reading", reading == nullptr ? Html() : link_to(address_of(*reading), reading->name)) +
                     fact("To reproduce", element("code", finding.reproduce));
  return element("section.card", {{"id", finding.id}},
                 element("h2", link_to(address_of(finding), finding.title)) + element("dl.facts", facts));
}

}  // namespace

void add_readings_page(Site& site) {
  auto content = element("p",
                         "A reading is a named choice where the text allows two behaviours or none. A product "
                         "declares its own, and is not failed for another that is permitted.");
  for (const auto& reading : spec::readings()) {
    content += reading_section(reading, site.suite);
    site.add_entry("reading", address_of(reading), reading.name, reading.question);
  }
  site.add_page("readings.html", "Readings", content);
}

void add_findings_page(Site& site) {
  auto content = element("p", "A finding is a defect of the text, with its evidence and a proposed correction.");
  for (const auto& finding : spec::findings()) {
    content += finding_section(finding);
    site.add_entry("finding", address_of(finding), finding.id, fmt::format("{}. {}", finding.title, finding.evidence));
  }
  site.add_page("findings.html", "Findings", content);
}

}  // namespace mayday::conformance::site
