#include "mayday/conformance/generate/replay.hpp"

#include <boost/json/serialize.hpp>

#include "mayday/conformance/vectors/duration.hpp"

namespace mayday::conformance {

namespace json = boost::json;

Result<json::object> to_vector(machines::check::TimedRun run, const ReplayHeading& heading) {
  static const std::map<std::string_view, decltype(&pcscf_scenario)> writers{
      {"sip", pcscf_scenario},   {"emergency", pcscf_scenario}, {"priority", priority_scenario},
      {"ibcf", ibcf_scenario},   {"supl", supl_scenario},       {"first-to-answer", mcptt_scenario},
      {"relay", relay_scenario},
  };
  // The vector ends by watching for anything further, and timers fire while it does.
  for (auto until = run.now() + Timing().quiet; run.fire_next_timers(until);) until = run.now() + Timing().quiet;
  const auto scenario = writers.at(heading.listed->area)(run, heading);
  if (!scenario) return scenario.error();

  json::array requirements;
  for (const auto requirement : heading.requirements) requirements.emplace_back(spec::requirement(requirement).id);
  json::object readings;
  for (const auto name : run.model().description().readings) {
    readings[name] = heading.readings.value_of(*spec::find_reading(name));
  }
  json::object vector{{"id", heading.id}, {"why", heading.why}, {"requirements", requirements}, {"generated", true}};
  vector["needs"] = json::array{"reference-choices"};
  if (!readings.empty()) vector["readings"] = readings;
  vector.insert(scenario->begin(), scenario->end());
  return vector;
}

std::string vector_file(const std::vector<json::object>& vectors) {
  std::string text = "{\"format\": 1, \"vectors\": [";
  for (auto vector : vectors) {
    const auto steps = vector.at("steps").as_array();
    vector.erase("steps");
    text += text.ends_with('[') ? "\n" : ",\n";
    text += json::serialize(vector);
    text.back() = ',';
    text += "\"steps\":[";
    for (const auto& step : steps) text.append(&step == steps.begin() ? "\n  " : ",\n  ").append(json::serialize(step));
    text += "]}";
  }
  return text + "\n]}\n";
}

}  // namespace mayday::conformance
