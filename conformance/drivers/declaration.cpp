#include <filesystem>

#include <fmt/core.h>

#include "mayday/conformance/drivers/driver.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/registry.hpp"

namespace mayday::conformance {
namespace {

// The product does not know where the profile is. Without its schema, a path is told by how it starts.
void resolve_paths(boost::json::value& value, const std::filesystem::path& folder) {
  if (auto* const object = value.if_object()) {
    for (auto& member : *object) resolve_paths(member.value(), folder);
  } else if (auto* const array = value.if_array()) {
    for (auto& item : *array) resolve_paths(item, folder);
  } else if (const auto* const text = value.if_string();
             text && (text->starts_with("./") || text->starts_with("../"))) {
    value = std::filesystem::absolute(folder / text->c_str()).lexically_normal().string();
  }
}

}  // namespace

Declaration Declaration::of_reference() {
  Declaration all{.name = fmt::format("mayday {}", version())};
  for (const auto& role : role_types()) {
    all.roles.emplace_back(role.name);
    for (const auto capability : role.capabilities) {
      if (!contains(all.capabilities, capability)) all.capabilities.emplace_back(capability);
    }
  }
  for (const auto& codec : mayday::codecs()) all.codecs.emplace_back(codec.name);
  for (const auto& reading : spec::readings()) {
    auto& values = all.readings[std::string(reading.name)];
    for (const auto& value : reading.values) values.emplace_back(value.name);
    std::swap(values.front(), values.at(reading.default_value));
  }
  return all;
}

void Declaration::read(const Json& json) {
  const auto is_all = [](const Json& value) { return value.is_string() && value.string() == "all"; };
  const auto everything = of_reference();
  if (json["profiles"] && !is_all(json["profiles"])) profiles = one_or_more_strings(json["profiles"]);

  const std::vector<std::string_view> known(everything.capabilities.begin(), everything.capabilities.end());
  if (is_all(json["capabilities"])) {
    capabilities = everything.capabilities;
  } else {
    for (const auto& item : json["capabilities"].items()) capabilities.emplace_back(known[item.choice(known)]);
  }

  if (is_all(json["readings"])) {
    readings = everything.readings;
    return;
  }
  for (const auto& [reading, values] : json["readings"].members()) {
    for (const auto& value : values.one_or_more()) {
      if (const auto choice = find_choice(reading, value.string()); !choice) value.complain(choice.error().message);
      readings[reading].push_back(value.string());
    }
  }
}

MaybeText Declaration::rules_out(const Vector& vector) const {
  const auto* const scenario = vector.scenario();
  if (scenario == nullptr) {
    const auto& codec = std::get<CodecCase>(vector.content).codec;
    return contains(codecs, codec) ? MaybeText() : fmt::format("the product offers no {} decoder", codec);
  }
  if (!contains(roles, scenario->role)) return fmt::format("the product is no {}", scenario->role);
  if (profiles && !contains(*profiles, scenario->profile)) {
    return fmt::format("the product does not declare the profile {}", scenario->profile);
  }
  for (const auto& need : scenario->needs) {
    if (!contains(capabilities, need)) return fmt::format("the product does not declare the capability {}", need);
  }
  for (const auto& [reading, value] : scenario->readings) {
    const auto declared = readings.find(reading);
    if (declared == readings.end() || !contains(declared->second, value)) {
      return fmt::format("the product does not declare the reading {}={}", reading, value);
    }
  }
  return std::nullopt;
}

boost::json::object Declaration::configuration_for(const Scenario& scenario) const {
  const auto* const profile = scenario.configuration.value()->if_object();
  auto configuration = profile != nullptr ? *profile : boost::json::object();
  for (const auto& [key, value] : scenario.settings.members()) configuration[key] = *value.value();
  const auto folder = std::filesystem::path(scenario.configuration.file()).parent_path();
  for (auto& member : configuration) resolve_paths(member.value(), folder);
  boost::json::object chosen;
  for (const auto& [reading, values] : readings) {
    const auto* const known = spec::find_reading(reading);
    if (values.front() != known->values.at(known->default_value).name) chosen[reading] = values.front();
  }
  for (const auto& [reading, value] : scenario.configuration["readings"].string_map()) chosen[reading] = value;
  for (const auto& [reading, value] : scenario.readings) chosen[reading] = value;
  if (!chosen.empty()) configuration["readings"] = chosen;
  return configuration;
}

}  // namespace mayday::conformance
