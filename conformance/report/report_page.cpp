#include "mayday/conformance/report/report_page.hpp"

#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/mutation/observation.hpp"
#include "mayday/conformance/report/drawing_data.hpp"
#include "mayday/conformance/report/html.hpp"
#include "mayday/conformance/report/output_folder.hpp"
#include "mayday/conformance/report/traffic_pcap.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

json::array places_in_catalogue(const Requirements& requirements) {
  json::array places;
  for (const auto* const requirement : requirements) places.emplace_back(static_cast<std::size_t>(requirement->handle));
  return places;
}

json::array catalogue_data() {
  json::array all;
  for (const auto& requirement : spec::requirements()) {
    all.push_back(json::object{{"id", requirement.id},
                               {"clause", requirement.clause()},
                               {"clause_name", spec::cite_clause(requirement.clause())},
                               {"citation", requirement.citation()},
                               {"text", requirement.text},
                               {"excluded", requirement.excluded}});
  }
  return all;
}

json::object result_data(const VectorResult& result, std::string_view driver_arguments, MessagePool& pool) {
  const auto& vector = *result.vector;
  json::object data{{"id", vector.id},
                    {"verdict", name_of(result.verdict)},
                    {"why", inert(vector.why)},
                    {"reason", inert(result.reason, 2000)},
                    {"requirements", places_in_catalogue(vector.requirements)},
                    {"rerun", inert(rerun_command(vector, driver_arguments))}};
  if (const auto* const scenario = vector.scenario()) {
    data["role"] = scenario->role;
    data["profile"] = inert(scenario->profile);
  }
  auto& deviations = data["deviations"].emplace_array();
  for (const auto& deviation : result.outcome.deviations) {
    deviations.push_back(json::object{{"step", deviation.step},
                                      {"blamed", places_in_catalogue(deviation.blamed)},
                                      {"binding", deviation.binding()},
                                      {"expected", inert(deviation.expected)},
                                      {"actual", inert(deviation.actual)},
                                      {"arrow", deviation.arrow ? json::value(*deviation.arrow) : json::value()}});
  }
  if (result.verdict != Verdict::skip) pool.describe(vector, result.outcome.transcript, data);
  if (!result.traffic.pieces.empty()) {
    data["capture"] = capture_name(vector);
    data["dissectors"] = dissector_options(result.traffic);
  }
  return data;
}

/// The machines, each row with the places among the results of the vectors under which the reference takes it.
json::array machines_with_vectors(const Run& run) {
  std::map<const machines::Transition*, json::array> takers;
  for (std::size_t place = 0; place < run.results.size(); ++place) {
    const auto& result = run.results[place];
    if (result.verdict == Verdict::skip || result.vector->scenario() == nullptr) continue;
    const auto observation = observe(*result.vector);
    for (const auto* const row : observation.rows_taken) takers[row].emplace_back(place);
  }
  json::array all;
  for (const auto& listed : machines::tables()) {
    auto machine = machine_data(listed);
    const auto* row = listed.table->rows.data();
    for (auto& described : machine["rows"].as_array()) described.as_object()["vectors"] = takers[row++];
    all.push_back(std::move(machine));
  }
  return all;
}

std::string report_data(const Run& run, const json::object& statement, std::string_view driver_arguments) {
  MessagePool pool;
  json::array results;
  for (const auto& result : run.results) results.push_back(result_data(result, driver_arguments, pool));
  json::object data{{"statement", statement}, {"requirements", catalogue_data()}};
  data["machines"] = machines_with_vectors(run);
  data["results"] = std::move(results);
  data["lines"] = pool.lines();
  return json::serialize(data);
}

// Mail programs and build servers often show a page without its script.
Html without_script(const Run& run, const json::object& statement, std::string_view driver_arguments) {
  auto text = text_summary(run) + "\n";
  for (const auto& result : run.results) text += text_for(result, driver_arguments, false);
  return element("main", {{"id", "plain"}},
                 element("h1", inert(run.product, 200)) +
                     element("p", "This is the short form. The whole report needs a browser that runs its script.") +
                     element("pre", text) + element("h2", "Conformance statement") + element("pre", pretty(statement)));
}

std::string policy_source(std::string_view text) {
  return fmt::format("'sha256-{}'", octets::to_base64(octets::sha256({text})));
}

}  // namespace

std::string capture_name(const Vector& vector) { return "pcap/" + file_name_for(vector.id) + ".pcap"; }

std::string report_page(const Run& run, const json::object& statement, std::string_view driver_arguments) {
  const auto style = joined_assets({"page.css", "drawings.css", "report.css"});
  const auto script =
      joined_assets({"dom.js", "ladder.js", "machine.js", "report_data.js", "report_vector.js", "report_list.js",
                     "report_clauses.js", "report_machines.js", "report_statement.js", "report.js"});
  return html_document(
      "Conformance report: " + inert(run.product, 200),
      fmt::format("form-action 'none'; style-src {}; script-src {}", policy_source(style), policy_source(script)),
      element("style", Html::verbatim(style)),
      without_script(run, statement, driver_arguments) +
          data_island("data", report_data(run, statement, driver_arguments)) +
          element("script", Html::verbatim(script)));
}

}  // namespace mayday::conformance
