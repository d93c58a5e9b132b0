#include "mayday/conformance/run/runner.hpp"

#include <algorithm>
#include <array>

#include "mayday/conformance/play/player.hpp"

namespace mayday::conformance {
namespace {

VectorResult verdict_on(const Vector& vector, Outcome outcome, const RunOptions& options) {
  if (outcome.error) return {&vector, Verdict::error, outcome.error->message, outcome};
  const bool known = options.known_failures.has(vector);
  if (outcome.passed() && known) {
    return {&vector, Verdict::fail, "it is listed as a known failure, but passes: take it off the list",
            std::move(outcome)};
  }
  const bool binding = options.strict || std::ranges::any_of(outcome.deviations, &Deviation::binding);
  const auto verdict = outcome.passed() ? Verdict::pass
                       : known          ? Verdict::known
                       : binding        ? Verdict::fail
                                        : Verdict::warn;
  return {&vector, verdict, "", std::move(outcome)};
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return std::array{"pass", "fail", "skip", "error", "warn", "known"}.at(static_cast<std::size_t>(verdict));
}

std::size_t Run::count(Verdict verdict) const { return std::ranges::count(results, verdict, &VectorResult::verdict); }

int Run::exit_status() const {
  if (count(Verdict::error) > 0 || count(Verdict::skip) == results.size()) return 2;
  return count(Verdict::fail) > 0 ? 1 : 0;
}

Run run_vectors(const std::vector<const Vector*>& vectors, Driver& driver, const RunOptions& options) {
  Run run{driver.product_name(), options.strict};
  Recorder recorder(driver);
  Player player(options.keep_traffic ? recorder : driver, options.strict);
  for (const auto* const vector : vectors) {
    if (options.before_each) options.before_each(*vector);
    const auto start = std::chrono::steady_clock::now();
    const auto reason = driver.reason_to_skip(*vector);
    auto& result = run.results.emplace_back(reason ? VectorResult{vector, Verdict::skip, *reason}
                                                   : verdict_on(*vector, player.play(*vector), options));
    result.took = std::chrono::steady_clock::now() - start;
    if (auto traffic = recorder.take(); result.verdict != Verdict::pass) result.traffic = std::move(traffic);
    if (options.after_each) options.after_each(result);
  }
  return run;
}

}  // namespace mayday::conformance
