#include <fmt/core.h>

#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/drivers/virtual_driver.hpp"
#include "mayday/conformance/play/player.hpp"
#include "mayday/conformance/report/drawing_data.hpp"
#include "mayday/conformance/report/site/pages.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/reference/base/json_text.hpp"

namespace mayday::conformance::site {
namespace {

Html conditions_of(const Vector& vector) {
  const auto* const scenario = vector.scenario();
  if (scenario == nullptr) return fmt::format("the {} decoder", std::get<CodecCase>(vector.content).codec);
  Html conditions = fmt::format("role {}, profile {}", scenario->role, inert(scenario->profile));
  for (const auto& need : scenario->needs) conditions += ", capability " + need;
  for (const auto& [name, value] : scenario->readings)
    conditions += Html(", reading ") + link_to(address_of(*spec::find_reading(name)), name) + "=" + value;
  return conditions;
}

Html vector_section(const Vector& vector) {
  std::vector<spec::Req> handles;
  for (const auto* const requirement : vector.requirements) handles.push_back(requirement->handle);
  const auto folded = [](std::string_view title, const Html& content) { return element("summary", title) + content; };
  const auto source = element("pre", escape_invisible(pretty(*vector.source.value())));
  return element(
      "section.card", {{"id", vector.id}},
      element("h2", link_to(address_of(vector), element("code", vector.id))) + element("p", inert(vector.why)) +
          element("dl.facts",
                  fact("Requirements", requirement_links(handles)) + fact("Applies to", conditions_of(vector))) +
          element("details.played", folded(vector.scenario() != nullptr ? "The reference under it" : "Input", {})) +
          element("details", folded("As JSON", source)));
}

}  // namespace

void add_vector_pages(Site& site) {
  std::map<std::string_view, std::vector<const Vector*>> folders;
  for (const auto& vector : site.suite.vectors) folders[folder_of(vector)].push_back(&vector);
  VirtualDriver driver(std::make_unique<ReferenceProduct>());
  Player player(driver, true);
  for (const auto& [folder, vectors] : folders) {
    Html sections;
    MessagePool pool;
    boost::json::object played;
    for (const auto* const vector : vectors) {
      sections += vector_section(*vector);
      auto& data = played[vector->id].emplace_object();
      pool.describe(*vector, player.play(*vector).transcript, data);
      if (const auto* const scenario = vector->scenario()) data["role"] = scenario->role;
      site.add_entry("vector", address_of(*vector), vector->id, vector->why);
    }
    site.add_page(folder_page(folder), fmt::format("The vectors of {}", folder), sections,
                  {{"played", played}, {"lines", pool.lines()}});
  }
}

}  // namespace mayday::conformance::site
