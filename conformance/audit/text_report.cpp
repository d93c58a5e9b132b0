#include <algorithm>

#include <fmt/core.h>

#include "mayday/conformance/audit/report.hpp"

namespace mayday::audit {
namespace {

constexpr std::uint64_t shown_briefly = 3;

std::string occurrence_text(const Violation& violation) {
  std::string others;
  for (const auto frame : violation.frames) {
    if (frame != violation.frame) others += fmt::format("{}{}", others.empty() ? "; see also " : ", ", frame);
  }
  return fmt::format("  frame {} from {}, Call-ID {}{}\n    expected  {}\n    actual    {}\n", violation.frame,
                     violation.sender, violation.call_id, others, violation.expected, violation.actual);
}

std::string violations_text(const Report& report, const Verdict& verdict, bool verbose) {
  const auto& requirement = *verdict.requirement;
  auto text = fmt::format("{} {:53} {}\n  {}\n", verdict.failed > 0 ? "FAIL" : "WARN", requirement.id,
                          requirement.citation(), requirement.text);
  std::uint64_t shown = 0;
  for (const bool fails : {true, false}) {
    for (const auto& violation : report.violations) {
      if (violation.requirement != &requirement || violation.fails != fails) continue;
      if (!verbose && shown == shown_briefly) break;
      text += occurrence_text(violation);
      ++shown;
    }
  }
  if (const auto rest = verdict.failed + verdict.warned - shown; rest > 0) text += fmt::format("  and {} more\n", rest);
  return text + "\n";
}

std::string malformed_text(const Report& report, bool verbose) {
  if (report.malformed_count == 0) return "";
  std::string text = "Malformed, but not held against the node:\n";
  const auto shown = verbose ? report.malformed.size() : std::min<std::size_t>(report.malformed.size(), shown_briefly);
  for (std::size_t i = 0; i < shown; ++i) {
    const auto& one = report.malformed[i];
    text += fmt::format("  frame {} from {}, {}: {}\n", one.frame, one.sender, one.requirement->id, one.actual);
  }
  if (report.malformed_count > shown) text += fmt::format("  and {} more\n", report.malformed_count - shown);
  return text + "\n";
}

std::string verdicts_text(const Report& report, bool verbose) {
  std::string held;
  std::string unobserved;
  for (const auto& verdict : report.verdicts) {
    if (verdict.status() == "held") {
      held += fmt::format(
          "held {:>7}  {}{}\n", verdict.held, verdict.requirement->id,
          verdict.undecided > 0 ? fmt::format(" (not observed {} more; {})", verdict.undecided, verdict.reason) : "");
    } else if (verdict.status() == "not observed" && (verbose || verdict.undecided > 0)) {
      unobserved += fmt::format("not observed  {} ({})\n", verdict.requirement->id, verdict.reason);
    }
  }
  return held + unobserved + (held.empty() && unobserved.empty() ? "" : "\n");
}

std::string summary_text(const Report& report, bool verbose) {
  std::string text;
  for (const auto& note : report.notes) text += "note: " + note + "\n";
  for (const auto& reason : report.incomplete) text += "incomplete: " + reason + "\n";
  text += fmt::format("{} frames, {} SIP messages", report.frames, report.messages);
  if (report.duplicates > 0) text += fmt::format(" ({} more were captured twice)", report.duplicates);
  if (report.node_messages > 0) {
    text += fmt::format(", {} of them from or to the {} at {}", report.node_messages,
                        report.role.empty() ? "node" : report.role, report.node.front());
  }
  const auto count = [&](auto predicate) { return std::ranges::count_if(report.verdicts, predicate); };
  const auto unobserved = count([](const Verdict& one) { return one.status() == "not observed"; });
  return text + fmt::format("\nrequirements: {} held, {} failed, {} with warnings, {} not observed{}{}\n",
                            count([](const Verdict& one) { return one.status() == "held"; }),
                            count([](const Verdict& one) { return one.failed > 0; }),
                            count([](const Verdict& one) { return one.failed == 0 && one.warned > 0; }), unobserved,
                            verbose || unobserved == 0 ? "" : " (--verbose lists them)",
                            report.node_messages > 0 ? "" : "; no node was judged");
}

}  // namespace

std::string text_report(const Report& report, bool verbose) {
  auto text = verdicts_text(report, verbose) + malformed_text(report, verbose);
  for (const auto& verdict : report.verdicts) {
    if (verdict.status() == "violated") text += violations_text(report, verdict, verbose);
  }
  return text + summary_text(report, verbose);
}

}  // namespace mayday::audit
