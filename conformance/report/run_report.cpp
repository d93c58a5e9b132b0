#include "mayday/conformance/report/run_report.hpp"

#include "mayday/conformance/report/report_page.hpp"
#include "mayday/conformance/report/traffic_pcap.hpp"
#include "mayday/conformance/run/reports.hpp"

namespace mayday::conformance {
namespace {

constexpr auto* page_name = "index.html";
constexpr auto* csv_name = "results.csv";
constexpr auto* json_name = "results.json";
constexpr auto* junit_name = "junit.xml";

}  // namespace

Result<RunReport> RunReport::begin(const std::string& folder, const RunConditions& conditions, const Suite& suite,
                                   const std::vector<const Vector*>& selected) {
  std::vector<std::string> names{page_name, csv_name, json_name, junit_name};
  for (const auto* const vector : selected) names.push_back(capture_name(*vector));
  auto claimed = OutputFolder::claim(folder, names);
  if (!claimed) return claimed.error();
  return RunReport(std::move(*claimed), begin_statement(conditions, suite, selected), conditions.driver_arguments);
}

// A file that cannot be written does not cost the others.
Failure RunReport::write(const Run& run) const {
  Failure first;
  const auto add = [&](const std::string& name, const std::string& content) {
    if (auto failure = folder_.write(name, content); !first) first = std::move(failure);
  };
  auto statement = statement_;
  complete_statement(statement, run);
  add(json_name, json_report(run, statement));
  add(csv_name, csv_report(run));
  add(junit_name, junit_report(run));
  for (const auto& result : run.results) {
    if (!result.traffic.pieces.empty()) add(capture_name(*result.vector), pcap_of(result.traffic));
  }
  add(page_name, report_page(run, statement, driver_arguments_));
  return first;
}

}  // namespace mayday::conformance
