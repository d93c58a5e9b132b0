#include <sstream>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

// JUnit has no warnings: a warning is a pass with output, and a known failure is a skip.
const char* element_for(Verdict verdict) {
  switch (verdict) {
    case Verdict::fail: return "failure";
    case Verdict::error: return "error";
    case Verdict::skip:
    case Verdict::known: return "skipped";
    case Verdict::warn: return "system-out";
    case Verdict::pass: break;
  }
  return nullptr;
}

void add_case(pugi::xml_node suite, const VectorResult& result) {
  const auto& id = result.vector->id;
  auto test = suite.append_child("testcase");
  test.append_attribute("classname") = replace_all(id.substr(0, id.rfind('/')), "/", ".").c_str();
  test.append_attribute("name") = id.c_str();
  test.append_attribute("time") = fmt::format("{:.3f}", result.took.count()).c_str();
  const char* const name = element_for(result.verdict);
  if (name == nullptr) return;
  auto detail = test.append_child(name);
  if (result.verdict != Verdict::warn) {
    const auto& deviations = result.outcome.deviations;
    const auto message = deviations.empty() ? printable(result.reason, 2000)
                                            : fmt::format("{}expected {}; actual: {}",
                                                          result.verdict == Verdict::known ? "known failure: " : "",
                                                          deviations.back().expected, deviations.back().actual);
    detail.append_attribute("message") = escape_invisible(message).c_str();
  }
  if (result.verdict != Verdict::skip) detail.text() = text_for(result, "", true).c_str();
}

}  // namespace

std::string junit_report(const Run& run) {
  pugi::xml_document document;
  auto all = document.append_child("testsuites");
  auto suite = all.append_child("testsuite");
  suite.append_attribute("name") = ("mayday: " + inert(run.product, 200)).c_str();
  for (auto node : {all, suite}) {
    node.append_attribute("tests") = run.results.size();
    node.append_attribute("failures") = run.count(Verdict::fail);
    node.append_attribute("errors") = run.count(Verdict::error);
  }
  suite.append_attribute("skipped") = run.count(Verdict::skip) + run.count(Verdict::known);
  for (const auto& result : run.results) add_case(suite, result);
  std::ostringstream text;
  document.save(text, "  ", pugi::format_default, pugi::encoding_utf8);
  return text.str();
}

}  // namespace mayday::conformance
