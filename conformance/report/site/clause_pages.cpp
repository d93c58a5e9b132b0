#include <fmt/core.h>

#include "mayday/conformance/report/site/pages.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::site {
namespace {

// `what` names the items, for when they are so many that the list is folded.
Html folded_list(const std::vector<Html>& items, std::string_view what, std::size_t shown_at_once) {
  Html all;
  for (const auto& item : items) all += item;
  if (items.size() <= shown_at_once) return list_of(all);
  return element("details", element("summary", fmt::format("{} {}", items.size(), what)) + list_of(all));
}

Html vectors_naming(const spec::Requirement& requirement, const Suite& suite) {
  std::vector<Html> items;
  for (const auto& vector : suite.vectors) {
    if (contains(vector.requirements, &requirement)) items.push_back(vector_item(vector));
  }
  return folded_list(items, "that name it", 6);
}

Html properties_naming(const spec::Requirement& requirement, const Site& site) {
  Html items;
  for (const auto& property : site.properties) {
    if (!contains(property.requirements, requirement.handle)) continue;
    items += element(
        "li", link_to(address_of(property), element("code", property.id)) + " " + element("span.quiet", property.text));
  }
  return list_of(items);
}

Html machines_naming(const spec::Requirement& requirement) {
  Html links;
  for (const auto& [area, table] : machines::tables()) {
    const auto names_it = [&](const machines::Transition& row) {
      return contains(row.requirements, requirement.handle);
    };
    if (std::ranges::any_of(table->rows, names_it))
      links += Html(links.empty() ? "" : ", ") + link_to(machine_page(table->name), table->name);
  }
  return links;
}

// Readings and findings are about a clause, and so about each of its requirements.
Html holes_in(std::string_view clause) {
  std::vector<Html> readings;
  for (const auto& reading : spec::readings()) {
    if (reading.clause != clause) continue;
    readings.push_back(
        element("li", link_to(address_of(reading), reading.name) + " " + element("span.quiet", reading.question)));
  }
  std::vector<Html> findings;
  for (const auto& finding : spec::findings()) {
    if (contains(finding.clauses, clause))
      findings.push_back(element("li", link_to(address_of(finding), finding.title)));
  }
  return fact("Readings", folded_list(readings, "of the clause", 0)) +
         fact("Findings", folded_list(findings, "on the clause", 0));
}

Html requirement_section(const spec::Requirement& requirement, const Site& site) {
  const auto heading = link_to(address_of(requirement), element("code", requirement.id)) + " " +
                       element("span.badge.level", name_of(requirement.level)) + " " +
                       element(requirement.basis == spec::Basis::read ? "span.badge.basis" : "span.badge.basis.warn",
                               fmt::format("basis: {}", name_of(requirement.basis)));
  const auto facts = fact("Role", requirement.role) + fact("Not judged", requirement.excluded) +
                     fact("Code", code_excerpts(requirement)) + fact("Machines", machines_naming(requirement)) +
                     fact("Vectors", vectors_naming(requirement, site.suite)) +
                     fact("Properties", properties_naming(requirement, site)) + holes_in(requirement.clause());
  return element("section.card.requirement", {{"id", requirement.id}},
                 element("h2", heading) + element("p.statement", requirement.text) + element("dl.facts", facts));
}

}  // namespace

void add_clause_pages(Site& site) {
  struct Parts {
    Html contents;
    Html sections;
  };
  std::map<std::string_view, Parts> clauses;
  for (const auto& requirement : spec::requirements()) {
    auto& parts = clauses[requirement.clause()];
    parts.contents += link_to(address_of(requirement), requirement.id.substr(requirement.clause().size() + 1));
    parts.sections += requirement_section(requirement, site);
    site.add_entry("requirement", address_of(requirement), requirement.id,
                   fmt::format("{}: {}", requirement.citation(), requirement.text));
  }
  for (const auto& [clause, parts] : clauses)
    site.add_page(clause_page(clause), spec::cite_clause(clause), element("p.jumps", parts.contents) + parts.sections);
}

}  // namespace mayday::conformance::site
