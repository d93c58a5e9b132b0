#include <fmt/format.h>

#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

// A spreadsheet takes a cell that starts with one of =+-@ for a formula, quoted or not. Where the list separator is a
// semicolon, a cell may start after any semicolon too.
std::string csv_cell(std::string_view bytes) {
  std::string cell = "\"";
  bool may_start_cell = true;
  for (const char c : inert(bytes)) {
    if (may_start_cell && contains(std::string_view("=+-@"), c)) cell += '\'';
    cell.append(c == '"' ? 2 : 1, c);
    may_start_cell = c == ';' || (may_start_cell && (c == ' ' || c == '"'));
  }
  return cell + '"';
}

// RFC 4180 2.
std::string csv_record(std::initializer_list<std::string_view> cells) {
  std::string record;
  for (const auto cell : cells) record.append(record.empty() ? "" : ",").append(csv_cell(cell));
  return record + "\r\n";
}

std::string spaced_ids(const Requirements& requirements) {
  std::string ids;
  for (const auto* const requirement : requirements) ids.append(ids.empty() ? "" : " ").append(requirement->id);
  return ids;
}

}  // namespace

std::string csv_report(const Run& run) {
  auto text = csv_record({"id", "area", "verdict", "requirements", "step", "blamed", "expected", "actual", "reason",
                          "seconds", "product"});
  for (const auto& result : run.results) {
    const auto of_each_deviation = [&](auto part) {
      std::vector<std::string> parts;
      for (const auto& deviation : result.outcome.deviations) parts.push_back(part(deviation));
      return fmt::format("{}", fmt::join(parts, " | "));
    };
    const auto& vector = *result.vector;
    text += csv_record({vector.id, vector.area(), name_of(result.verdict), spaced_ids(vector.requirements),
                        of_each_deviation([](const Deviation& one) { return std::to_string(one.step); }),
                        of_each_deviation([](const Deviation& one) { return spaced_ids(one.blamed); }),
                        of_each_deviation([](const Deviation& one) { return one.expected; }),
                        of_each_deviation([](const Deviation& one) { return one.actual; }), result.reason,
                        fmt::format("{:.3f}", result.took.count()), run.product});
  }
  return text;
}

}  // namespace mayday::conformance
