#include <fmt/format.h>

#include "mayday/conformance/vectors/library.hpp"
#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/registry.hpp"

namespace mayday::conformance {
namespace {

bool is_id(std::string_view id) {
  const auto segments = split(id, '/');
  return segments.size() > 1 && std::ranges::all_of(segments, [](std::string_view segment) {
           return !segment.empty() &&
                  segment.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-.") == std::string::npos;
         });
}

bool expects_something(const Scenario& scenario) {
  return std::ranges::any_of(scenario.steps, [](const Step& step) {
    const auto* const expect = std::get_if<Expect>(&step.action);
    return expect != nullptr && !expect->none;
  });
}

Result<Scenario> read_scenario(const Json& json, const Library& library, const Requirements& requirements) {
  const auto role = find_role_type(json["role"].string());
  if (!role) json["role"].complain(role.error().message);
  if (!library.casts.contains(json["role"].string())) json["role"].complain("peers.json has no peers for this role");
  const auto* const profile = find_named(library.profiles, json["profile"], "profile");
  if (auto failure = json.failure()) return *failure;

  static_cast<void>(read_readings(json["readings"]));
  static_cast<void>(json["config"].members());
  Scenario scenario{.role = json["role"].string(),
                    .profile = json["profile"].string(),
                    .configuration = *profile,
                    .settings = json["config"],
                    .cast = library.casts.at(json["role"].string()),
                    .readings = json["readings"].string_map(),
                    .needs = json["needs"].strings(),
                    .transport = maybe_transport(json["transport"]),
                    .key_folders = library.key_folders};
  for (const auto& item : json["closed"].items()) {
    const auto text = item.string();
    scenario.closed.push_back(text.substr(0, text.find('/')));
    if (!text.ends_with("/tcp") || !scenario.cast.peers.contains(scenario.closed.back())) {
      item.complain("expected a peer and /tcp, such as \"e-cscf-1/tcp\"");
    }
  }
  if (auto failure = read_steps(json["steps"], library, requirements, scenario)) return *failure;
  for (const auto& need : scenario.needs) {
    if (contains((*role)->capabilities, need)) continue;
    json["needs"].complain(
        fmt::format("there is no capability \"{}\"{}", printable(need), suggestion(need, (*role)->capabilities)));
  }
  if (!expects_something(scenario)) json["steps"].complain("without an \"expect\" step, a dead product would pass");
  return scenario;
}

CodecCase read_codec_case(const Json& json) {
  json.keys({"id", "why", "requirements", "codec", "input", "decoded", "broken"});
  CodecCase result{.codec = json["codec"].string(), .decoded = json["decoded"]};
  if (const auto codec = find_codec(result.codec); !codec) json["codec"].complain(codec.error().message);
  for (const auto& line : json["input"].required().strings()) result.input.append(line).append("\r\n");
  for (const auto& [pointer, value] : json["decoded"].members()) {
    if (!pointer.starts_with('/')) value.complain("the key has to be a JSON Pointer, which starts with /");
  }
  if (const auto broken = json["broken"].keys({"replace", "with"})) {
    const auto from = broken["replace"].string();
    if (from.empty() || result.input.find(from) == std::string::npos ||
        result.input.find(from) != result.input.rfind(from)) {
      broken["replace"].complain("this text has to occur exactly once in the input");
    }
    result.broken = replace_all(result.input, from, broken["with"].string());
  } else if (json["decoded"].members().empty()) {
    json.complain("expected \"decoded\", \"broken\" or both");
  }
  return result;
}

}  // namespace

const Json* find_named(const std::map<std::string, Json>& entries, const Json& name, std::string_view what) {
  if (const auto found = entries.find(name.string()); found != entries.end()) return &found->second;
  std::vector<std::string_view> names;
  names.reserve(entries.size());
  for (const auto& entry : entries) names.emplace_back(entry.first);
  name.complain(
      fmt::format("there is no {} \"{}\"{}", what, printable(name.string()), suggestion(name.string(), names)));
  return nullptr;
}

Requirements read_requirements(const Json& json) {
  Requirements found;
  for (const auto& item : json.required().items()) {
    if (const auto* const requirement = spec::find_requirement(item.string())) {
      found.push_back(requirement);
      continue;
    }
    std::vector<std::string_view> ids;
    for (const auto& known : spec::requirements()) ids.push_back(known.id);
    item.complain(
        fmt::format("there is no requirement \"{}\"{}", printable(item.string()), suggestion(item.string(), ids)));
  }
  if (found.empty()) json.complain("name at least one requirement");
  return found;
}

Result<Vector> read_vector(const Json& json, const Library& library) {
  const auto make = [&](auto content) -> Result<Vector> {
    Vector vector{json["id"].string(),
                  json["why"].string(),
                  read_requirements(json["requirements"]),
                  json["generated"].boolean(false),
                  json,
                  std::move(content)};
    if (!is_id(vector.id)) json["id"].complain("expected an id such as area/topic/name, in lower case");
    if (vector.why.empty()) json["why"].complain("say why the vector exists");
    if (auto failure = json.failure()) return *failure;
    return vector;
  };
  if (json["codec"]) return make(read_codec_case(json));
  json.keys({"id", "why", "requirements", "role", "profile", "config", "generated", "readings", "needs", "transport",
             "closed", "steps"});
  auto scenario = read_scenario(json, library, read_requirements(json["requirements"]));
  if (!scenario) return scenario.error();
  return make(std::move(*scenario));
}

}  // namespace mayday::conformance
