#include "mayday/conformance/audit/report.hpp"

#include <algorithm>

#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/json_text.hpp"

namespace mayday::audit {
namespace {

boost::json::object violation_json(const Violation& violation) {
  return {{"requirement", violation.requirement->id},
          {"frame", violation.frame},
          {"frames", boost::json::array(violation.frames.begin(), violation.frames.end())},
          {"sender", violation.sender},
          {"call_id", json_string(violation.call_id)},
          {"expected", json_string(violation.expected)},
          {"actual", json_string(violation.actual)}};
}

boost::json::object verdict_json(const Verdict& verdict) {
  boost::json::object object{{"id", verdict.requirement->id}, {"status", verdict.status()},
                             {"held", verdict.held},          {"failed", verdict.failed},
                             {"warned", verdict.warned},      {"not_observed", verdict.undecided}};
  if (!verdict.reason.empty()) object["reason"] = json_string(verdict.reason);
  return object;
}

boost::json::array texts_json(const std::vector<std::string>& texts) {
  boost::json::array array;
  for (const auto& text : texts) array.emplace_back(json_string(text));
  return array;
}

}  // namespace

std::string_view Verdict::status() const {
  return failed + warned > 0 ? "violated" : held > 0 ? "held" : "not observed";
}

int Report::exit_status() const {
  if (damaged || std::ranges::any_of(violations, &Violation::fails)) return 1;
  return incomplete.empty() ? 0 : 2;
}

std::string json_report(const Report& report) {
  boost::json::array failures;
  boost::json::array warnings;
  boost::json::array malformed;
  boost::json::array verdicts;
  for (const auto& one : report.violations) (one.fails ? failures : warnings).push_back(violation_json(one));
  for (const auto& one : report.malformed) malformed.push_back(violation_json(one));
  for (const auto& one : report.verdicts) verdicts.push_back(verdict_json(one));
  return pretty(
      boost::json::object{{"mayday", conformance::version()},
                          {"role", report.role.empty() ? boost::json::value() : boost::json::value(report.role)},
                          {"node", texts_json(report.node)},
                          {"strict", report.strict},
                          {"frames", report.frames},
                          {"messages", report.messages},
                          {"node_messages", report.node_messages},
                          {"duplicates", report.duplicates},
                          {"incomplete", texts_json(report.incomplete)},
                          {"notes", texts_json(report.notes)},
                          {"violations", std::move(failures)},
                          {"warnings", std::move(warnings)},
                          {"malformed_count", report.malformed_count},
                          {"malformed", std::move(malformed)},
                          {"requirements", std::move(verdicts)}});
}

}  // namespace mayday::audit
