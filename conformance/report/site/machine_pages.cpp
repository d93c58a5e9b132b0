#include <fmt/format.h>

#include "mayday/conformance/report/drawing_data.hpp"
#include "mayday/conformance/report/site/pages.hpp"

namespace mayday::conformance::site {
namespace {

Html table_of_rows(const machines::Table& table) {
  Html heading;
  for (const auto* const title : {"From", "Event", "Guard", "To", "Effects", "Requirements"})
    heading += element("th", title);
  Html rows;
  for (const auto& row : table.rows) {
    Html effects;
    for (const auto effect : row.effects) effects += Html(effects.empty() ? "" : ", ") + table.effects[effect];
    rows += element("tr", element("td", table.states[row.from]) + element("td", table.events[row.event]) +
                              element("td.wraps", table.guard_text(row)) + element("td", table.states[row.to]) +
                              element("td", effects) + element("td", requirement_links(row.requirements)));
  }
  return element("table.rows", element("thead", element("tr", heading)) + element("tbody", rows));
}

Html model_section(const machines::ListedModel& listed, Site& site) {
  const auto model = listed.make({});
  const auto& description = model->description();
  Html tables;
  for (const auto* const table : description.tables)
    tables += Html(tables.empty() ? "" : ", ") + link_to(machine_page(table->name), table->name);
  Html limits;
  for (const auto& bound : description.bounds)
    limits += element("li", fmt::format("{} = {}: {}", bound.name, bound.usual, bound.meaning));
  for (const auto assumption : description.assumptions) limits += element("li", assumption);
  Html properties;
  for (const auto& property : description.properties) {
    const auto id = fmt::format("{}/{}", listed.name, property.name);
    site.properties.push_back({id, std::string(property.text), property.requirements});
    site.add_entry("property", address_of(site.properties.back()), id, property.text);
    properties += element(
        "li", {{"id", id}},
        element("strong", property.name) + " " + property.text + " " + requirement_links(property.requirements));
  }
  return element(
      "section.card", {{"id", listed.name}},
      element("h2", listed.name) +
          element("dl.facts", fact("Machines", tables) + fact("Bounds and assumptions", list_of(limits)) +
                                  fact("Properties", list_of(properties)) +
                                  fact("To check", element("code", fmt::format("mayday check {}", listed.name)))));
}

}  // namespace

void add_machine_pages(Site& site) {
  for (const auto& listed : machines::tables()) {
    const auto& table = *listed.table;
    site.add_page(machine_page(table.name), fmt::format("The machine {}", table.name),
                  element("div.card", {{"id", "diagram"}}, {}) + element("div.card", table_of_rows(table)),
                  {{"machine", machine_data(listed)}});
    site.add_entry("machine", machine_page(table.name), table.name, fmt::format("{}", fmt::join(table.states, ", ")));
  }
}

void add_models_page(Site& site) {
  auto content = element("p",
                         "Each model is some of the machines with an environment. mayday check explores it "
                         "exhaustively within its bounds, and judges these properties.");
  for (const auto& listed : machines::models()) content += model_section(listed, site);
  site.add_page("models.html", "Models", content);
}

}  // namespace mayday::conformance::site
