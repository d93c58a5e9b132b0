#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/json_text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

json::array ids_of(const Requirements& requirements) {
  json::array ids;
  for (const auto* const requirement : requirements) ids.emplace_back(requirement->id);
  return ids;
}

json::object to_json(const VectorResult& result) {
  json::object object{{"id", result.vector->id},
                      {"verdict", name_of(result.verdict)},
                      {"requirements", ids_of(result.vector->requirements)}};
  if (!result.reason.empty()) object["reason"] = json_string(result.reason);
  json::array deviations;
  for (const auto& deviation : result.outcome.deviations) {
    deviations.push_back(json::object{{"step", deviation.step},
                                      {"requirements", ids_of(deviation.blamed)},
                                      {"expected", deviation.expected},
                                      {"actual", deviation.actual}});
  }
  if (!deviations.empty()) object["deviations"] = std::move(deviations);
  return object;
}

json::object to_json(const Run& run) {
  json::object summary;
  for (const auto verdict :
       {Verdict::pass, Verdict::fail, Verdict::skip, Verdict::error, Verdict::warn, Verdict::known}) {
    summary[name_of(verdict)] = run.count(verdict);
  }
  json::array results;
  for (const auto& result : run.results) results.push_back(to_json(result));
  return {{"mayday", version()},
          {"product", json_string(run.product)},
          {"strict", run.strict},
          {"summary", summary},
          {"results", results}};
}

}  // namespace

std::string json_report(const Run& run) { return escape_invisible(pretty(to_json(run))); }

std::string json_report(const Run& run, const json::object& statement) {
  auto document = to_json(run);
  document["statement"] = statement;
  return escape_invisible(pretty(document));
}

}  // namespace mayday::conformance
