#include "mayday/conformance/report/site/site.hpp"

#include <cstring>

#include <fmt/core.h>

#include "mayday/conformance/report/site/pages.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace site {
namespace {

Html counted_item(const std::string& address, std::string_view name, std::size_t count) {
  return element("li", link_to(address, name) + " " + element("span.quiet", fmt::format("({})", count)));
}

Html area_section(std::string_view area, const Suite& suite) {
  std::vector<std::string_view> clauses;
  for (const auto& requirement : spec::requirements()) {
    if (requirement.area == area && !contains(clauses, requirement.clause())) clauses.push_back(requirement.clause());
  }
  std::ranges::sort(clauses, [](std::string_view a, std::string_view b) {
    return strverscmp(std::string(a).c_str(), std::string(b).c_str()) < 0;
  });
  Html clause_items;
  for (const auto clause : clauses) {
    clause_items += counted_item(clause_page(clause), spec::cite_clause(clause),
                                 std::ranges::count(spec::requirements(), clause, &spec::Requirement::clause));
  }
  Html machine_items;
  for (const auto& [its_area, table] : machines::tables()) {
    if (its_area == area) machine_items += counted_item(machine_page(table->name), table->name, table->rows.size());
  }
  std::map<std::string_view, std::size_t> folders;
  for (const auto& vector : suite.vectors) {
    if (vector.area() == area) ++folders[folder_of(vector)];
  }
  Html folder_items;
  for (const auto& [folder, count] : folders)
    folder_items += counted_item(folder_page(folder), folder.substr(folder.find('/') + 1), count);
  return element("section.card",
                 element("h2", area) + element("dl.facts.columns", fact("Clauses", list_of(clause_items)) +
                                                                       fact("Machines", list_of(machine_items)) +
                                                                       fact("Vectors", list_of(folder_items))));
}

void add_front_page(Site& site) {
  std::vector<std::string_view> areas;
  for (const auto& requirement : spec::requirements()) {
    if (!contains(areas, requirement.area)) areas.push_back(requirement.area);
  }
  // SIP is the ground that the others stand on, and not what a reader comes for.
  if (std::erase(areas, "sip") > 0) areas.emplace_back("sip");
  for (const auto& vector : site.suite.vectors) {
    if (!contains(areas, vector.area())) areas.push_back(vector.area());
  }
  auto contents = element("p", fmt::format("{} requirements, with the code that carries them out, {} vectors, {} "
                                           "properties of the models, {} readings and {} findings.",
                                           spec::requirements().size(), site.suite.vectors.size(),
                                           site.properties.size(), spec::readings().size(), spec::findings().size()));
  for (const auto area : areas) contents += area_section(area, site.suite);
  site.add_page("index.html", "Emergency and priority signalling",
                element("div", {{"id", "found"}}, {}) + element("div", {{"id", "contents"}}, contents),
                {{"entries", site.entries}});
}

}  // namespace
}  // namespace site

std::map<std::string, std::string> specification_site(const Suite& suite) {
  site::Site pages(suite);
  add_models_page(pages);
  add_clause_pages(pages);
  add_findings_page(pages);
  add_readings_page(pages);
  add_machine_pages(pages);
  add_vector_pages(pages);
  add_code_pages(pages);
  site::add_front_page(pages);
  pages.files["style.css"] = joined_assets({"page.css", "drawings.css", "spec.css"});
  pages.files["script.js"] = joined_assets({"dom.js", "ladder.js", "machine.js", "spec.js"});
  return std::move(pages.files);
}

}  // namespace mayday::conformance
