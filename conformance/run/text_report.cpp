#include <array>

#include <fmt/core.h>

#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/run/ladder.hpp"
#include "mayday/conformance/run/reports.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

std::string text_for(const Deviation& deviation) {
  const auto step = deviation.step == 0 ? "" : fmt::format("step {}  ", deviation.step);
  return fmt::format("  {}expected  {}\n  {:{}}actual    {}\n", step, deviation.expected, "", step.size(),
                     deviation.actual);
}

std::string messages_of(const std::vector<Arrow>& transcript) {
  std::string text;
  for (const auto& arrow : transcript) {
    if (arrow.bytes.empty()) continue;
    text += fmt::format("\n  {} to {}\n", arrow.from, arrow.to);
    const auto lines = is_binary(arrow.bytes) ? hex_dump(arrow.bytes) : replace_all(arrow.bytes, "\r\n", "\n");
    for (const auto line : split(trim(lines), '\n')) text += fmt::format("    {}\n", printable(line, 2000));
  }
  return text;
}

}  // namespace

std::string rerun_command(const Vector& vector, std::string_view driver_arguments) {
  return fmt::format("mayday run {}{} --verbose", vector.id, driver_arguments);
}

std::string text_for(const VectorResult& result, std::string_view driver_arguments, bool verbose) {
  const bool routine =
      result.verdict == Verdict::pass || result.verdict == Verdict::skip || result.verdict == Verdict::known;
  if (routine && !verbose) return "";
  const auto* const heading =
      std::array{"PASS", "FAIL", "SKIP", "ERROR", "WARN", "KNOWN"}.at(static_cast<std::size_t>(result.verdict));
  const auto& deviations = result.outcome.deviations;
  auto text = fmt::format("{} {}", heading, result.vector->id);
  if (!deviations.empty()) text = fmt::format("{:58} {}", text, deviations.back().blamed.front()->citation());
  text += "\n";
  if (!result.reason.empty()) text += fmt::format("  {}\n", printable(result.reason, 2000));
  for (const auto& deviation : deviations) {
    for (const auto* const requirement : deviation.blamed) {
      const bool in_heading = requirement == deviations.back().blamed.front();
      text += fmt::format("  {}{}\n", in_heading ? "" : requirement->citation() + ": ", requirement->text);
    }
    text += text_for(deviation);
  }
  if (verbose) {
    text += draw_ladder(result.outcome.transcript) + (routine ? "" : messages_of(result.outcome.transcript));
  } else {
    text += fmt::format("  rerun: {}\n", rerun_command(*result.vector, driver_arguments));
  }
  return escape_invisible(text) + "\n";
}

std::string text_summary(const Run& run) {
  std::map<std::string, std::size_t> skips;
  for (const auto& result : run.results) {
    if (result.verdict == Verdict::skip) ++skips[result.reason];
  }
  std::string text;
  for (const auto& [reason, count] : skips) text += fmt::format("skipped {}: {}\n", count, inert(reason, 200));
  if (run.count(Verdict::skip) == run.results.size()) text += "nothing was judged: every vector was skipped\n";
  text += fmt::format("{} passed, {} failed, {} skipped", run.count(Verdict::pass), run.count(Verdict::fail),
                      run.count(Verdict::skip));
  for (const auto& [verdict, words] :
       {std::pair{Verdict::error, "with errors"}, std::pair{Verdict::warn, "with warnings"},
        std::pair{Verdict::known, "known to fail"}}) {
    if (run.count(verdict) > 0) text += fmt::format(", {} {}", run.count(verdict), words);
  }
  return text + "\n";
}

}  // namespace mayday::conformance
