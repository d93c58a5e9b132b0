#include <boost/json/parse.hpp>
#include <fmt/core.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;
using Words = std::map<std::string, std::string>;

/// A step from "NAME: key=value, key=value".
json::object step_for(std::string_view kind, const std::string& peer, std::string_view what) {
  const auto colon = what.find(':');
  json::object content{{kind == "send" ? "from" : "to", peer}, {"message", what.substr(0, colon)}};
  if (colon != std::string_view::npos) {
    auto& with = content["with"].emplace_object();
    for (const auto item : split(what.substr(colon + 1), ',')) {
      const auto parts = split(trim(item), '=');
      with[parts.front()] = parts.back();
    }
  }
  json::object step;
  step[kind] = std::move(content);
  return step;
}

json::object set_heading(const Words& words) {
  json::array listed;
  if (words.contains("e-slp")) listed.emplace_back("e-slp.mnc001.mcc001.pub.3gppnetwork.org");
  if (words.contains("e-slp-a")) listed.emplace_back("a.e-slp.example");
  json::object heading{{"role", "set"},
                       {"profile", words.at("set") == "gba" ? "supl-set" : "supl-set-" + words.at("set")}};
  heading["config"].emplace_object()["whitelists"].emplace_array().emplace_back(
      json::object{{"plmn", "001001"}, {"e_slps", listed}});
  return heading;
}

json::object e_slp_heading(const Words& words, json::array& steps) {
  const auto tell = [&](std::string_view name, std::string_view imsi, const std::string& peer, bool with_address) {
    json::object with{{"set", imsi}};
    if (with_address) with["ip"] = fmt::format("${{{}.ip}}", peer);
    if (name == "locate") with["deliver_to"] = fmt::format("${{{}}}", peer);
    steps.emplace_back(json::object()).as_object()["stimulus"] = json::object{{"name", name}, {"with", with}};
    if (name == "locate") steps.emplace_back(step_for("expect", peer, "SUPL INIT"));
  };
  const auto& call = words.at("call");
  tell(call == "address-only" ? "bind" : "locate", words.contains("agreement") ? "001010123456789" : "999990123456789",
       "set", call != "no-address");
  if (words.contains("stranger-located")) tell("locate", "001010000000002", "stranger", true);
  json::object heading{{"role", "e-slp"}, {"profile", words.contains("gba") ? "supl-e-slp" : "supl-e-slp-aca"}};
  if (words.contains("allow-insecure")) heading["config"].emplace_object()["allow_insecure"] = true;
  return heading;
}

}  // namespace

Result<json::object> supl_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading) {
  const auto& model = run.model();
  const auto words = model.configuration(run.first_state());
  const auto role = heading.listed->name;
  json::array steps;
  auto scenario = role == "set" ? set_heading(words) : e_slp_heading(words, steps);
  machines::check::Time now{0};
  bool expects = !steps.empty();
  for (const auto& [action, at, log, rows] : run.history()) {
    if (at > now) steps.emplace_back(json::parse(fmt::format(R"({{"wait": "{}ms"}})", (at - now).count())));
    now = at;
    if (log.input.to != role) continue;
    if (!log.input.from.empty()) {
      steps.emplace_back(step_for("send", log.input.from, log.input.what));
    } else if (!model.description().actions[action].timer) {
      steps.emplace_back(json::parse(fmt::format(R"({{"stimulus": {{"name": "{}"}}}})", log.input.what)));
    }
    for (const auto& output : log.outputs) steps.emplace_back(step_for("expect", output.to, output.what));
    expects = expects || !log.outputs.empty();
  }
  steps.emplace_back(json::parse(R"({"expect_none": {"to": "*"}})"));
  if (!expects) {
    // A run in which the product has said nothing yet ends with a sign of life.
    if (role == "set") steps.emplace_back(json::parse(R"({"stimulus": {"name": "call-started"}})"));
    steps.emplace_back(role == "set" ? step_for("send", "e-slp-c", "SUPL INIT")
                                     : step_for("send", "set-3", "SUPL START"));
    steps.emplace_back(json::parse(role == "set"
                                       ? R"({"expect": {"to": "e-slp-c", "message": ["ClientHello", "SUPL POS INIT"]}})"
                                       : R"({"expect": {"to": "set-3", "message": "SUPL END"}})"));
  }
  scenario["steps"] = std::move(steps);
  return scenario;
}

}  // namespace mayday::conformance
