#include "mayday/conformance/checking/check_report.hpp"

#include <boost/json/value_from.hpp>
#include <fmt/format.h>

#include "mayday/conformance/checking/counterexample.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

namespace json = boost::json;
using namespace machines::check;

namespace {

std::map<std::string, int> bounds_of(const Report& report, const Setup& setup) {
  std::map<std::string, int> all;
  for (const auto& bound : report.model->description().bounds) all.emplace(bound.name, setup.value_of(bound));
  return all;
}

std::map<std::string, std::string> readings_of(const Report& report, const Setup& setup) {
  std::map<std::string, std::string> all;
  for (const auto name : report.model->description().readings) {
    all.emplace(name, setup.readings.value_of(*spec::find_reading(name)));
  }
  return all;
}

std::string line_of(std::string_view title, const auto& values) {
  std::string text;
  for (const auto& [name, value] : values) text += fmt::format("{}{}={}", text.empty() ? "" : ", ", name, value);
  return text.empty() ? "" : fmt::format("  {}: {}\n", title, text);
}

}  // namespace

std::string check_text(const Report& report, const Setup& setup, bool witnesses) {
  const auto& graph = report.graph;
  auto text = fmt::format("{} ({}): {} configurations, {} states, {} transitions\n", report.listed->name,
                          report.listed->area, graph.initial_count, graph.size(), graph.edges.size());
  if (!graph.cut_short.empty()) text += fmt::format("  stopped at {}: the search is not complete\n", graph.cut_short);
  text += line_of("bounds", bounds_of(report, setup)) + line_of("readings", readings_of(report, setup));
  for (const auto assumption : report.model->description().assumptions)
    text += fmt::format("  assumes: {}\n", assumption);
  for (const auto& judgement : report.judgements) {
    const auto verdict = judgement.verdict == Verdict::violated ? "VIOLATED" : name_of(judgement.verdict);
    text += fmt::format("  {:12}{:26} {}\n", verdict, judgement.name, judgement.text);
    for (const auto& culprit : judgement.culprits) text += fmt::format("      {}\n", culprit);
    if (judgement.counterexample) {
      text += draw_run(report, *judgement.counterexample, "      ") + "\n";
    } else if (judgement.verdict == Verdict::vacuous) {
      text += fmt::format("      there is no run in which {}\n", judgement.property->witness_text);
    } else if (witnesses && judgement.witness) {
      text += fmt::format("      witness: {}\n{}\n", judgement.property->witness_text,
                          draw_run(report, *judgement.witness, "      "));
    }
  }
  return text;
}

json::object check_json(const Report& report, const Setup& setup) {
  const auto& description = report.model->description();
  json::array properties;
  for (const auto& judgement : report.judgements) {
    json::object property{{"name", judgement.name}, {"verdict", name_of(judgement.verdict)}, {"text", judgement.text}};
    if (judgement.property != nullptr) property["witnessed"] = judgement.witness.has_value();
    if (!judgement.culprits.empty()) property["culprits"] = json::value_from(judgement.culprits);
    if (const auto& path = judgement.counterexample) {
      json::array actions;
      for (const auto action : path->actions) actions.emplace_back(description.actions[action].name);
      auto& counterexample = property["counterexample"].emplace_object();
      counterexample["actions"] = actions;
      if (path->loop_start) counterexample["loop_start"] = *path->loop_start;
      counterexample["ladder"] = draw_run(report, *path, "");
    }
    properties.push_back(std::move(property));
  }
  return {{"name", report.listed->name},
          {"area", report.listed->area},
          {"configurations", report.graph.initial_count},
          {"states", report.graph.size()},
          {"transitions", report.graph.edges.size()},
          {"complete", report.graph.cut_short.empty()},
          {"bounds", json::value_from(bounds_of(report, setup))},
          {"readings", json::value_from(readings_of(report, setup))},
          {"assumptions", json::value_from(description.assumptions)},
          {"properties", properties}};
}

}  // namespace mayday::conformance
