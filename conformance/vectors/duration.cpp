#include "mayday/conformance/vectors/duration.hpp"

#include <charconv>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

bool add_term(std::string_view term, Duration& sum) {
  double factor = 1;
  if (!term.starts_with('T')) {
    const auto* const end =
        std::from_chars(term.data(), term.data() + term.size(), factor, std::chars_format::fixed).ptr;
    if (term.empty() || !is_digit(term.front()) || factor > 1e8) return false;
    term.remove_prefix(end - term.data());
    if (term == "ms" || term == "s") {
      sum.milliseconds += term == "s" ? factor * 1000 : factor;
      return true;
    }
    if (!term.starts_with('*')) return false;
    term.remove_prefix(1);
  }
  double* const unit = term == "T1" ? &sum.t1 : term == "T2" ? &sum.t2 : term == "T4" ? &sum.t4 : nullptr;
  if (unit != nullptr) *unit += factor;
  return unit != nullptr;
}

}  // namespace

void Timing::read_timers(const Json& json) {
  t1 = Time(json["t1_ms"].integer(1, 60'000, t1.count()));
  t2 = Time(json["t2_ms"].integer(1, 86'400'000, t2.count()));
  t4 = Time(json["t4_ms"].integer(1, 86'400'000, t4.count()));
}

Time Duration::under(const Timing& timing) const {
  return std::chrono::round<Time>(Time(1) * milliseconds + timing.t1 * t1 + timing.t2 * t2 + timing.t4 * t4);
}

Duration read_duration(const Json& json) {
  Duration sum;
  const auto text = json.string("0ms");
  for (const auto term : split(text, '+')) {
    if (!add_term(term, sum)) json.complain("expected a duration such as 200ms, 3s, T4 or 64*T1+1s");
  }
  return sum;
}

}  // namespace mayday::conformance
