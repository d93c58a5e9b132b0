#include "mayday/conformance/audit/ledger.hpp"

#include <fmt/core.h>

#include "mayday/conformance/run/inert.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::audit {

Violation make_violation(spec::Req requirement, const Seen& at, std::string_view expected, std::string_view actual) {
  return {&spec::requirement(requirement),
          at.frame,
          {at.frame},
          at.from.text(),
          conformance::inert(at.message.first("Call-ID")),
          conformance::inert(expected, 400),
          conformance::inert(actual, 400),
          true};
}

void Ledger::undecided(spec::Req requirement, std::uint64_t frame, std::string_view why) {
  auto& tally = tallies_[requirement];
  if (tally.undecided++ == 0) tally.reason = fmt::format("frame {}: {}", frame, conformance::inert(why, 400));
}

void Ledger::violated(Violation violation, Proof proof) {
  auto& pile = tallies_[violation.requirement->handle].piles.at(static_cast<std::size_t>(proof));
  ++(violation.fails ? pile.firm : pile.lenient);
  const std::pair place{!violation.fails, violation.frame};
  pile.kept.emplace(place, std::move(violation));
  if (pile.kept.size() > max_listed) pile.kept.erase(std::prev(pile.kept.end()));
}

void Ledger::add(Report& report, spec::Req requirement, const Tally& tally, bool dropped) {
  Verdict verdict{&spec::requirement(requirement), tally.held, 0, 0, tally.undecided, tally.reason};
  std::vector<Violation> kept;
  for (const auto proof : {Proof::message, Proof::absence, Proof::one_packet, Proof::habit}) {
    const auto& pile = tally.piles.at(static_cast<std::size_t>(proof));
    const auto count = pile.firm + pile.lenient;
    if (count == 0) continue;
    const bool needs_company = proof == Proof::one_packet || proof == Proof::habit;
    if ((dropped && proof != Proof::message) || (needs_company && (count == 1 || tally.held > 0))) {
      const auto& first = pile.kept.begin()->second;
      verdict.undecided += count;
      verdict.reason = fmt::format("frame {}: expected {}, but the capture {}", first.frame, first.expected,
                                   dropped                 ? "is known to have dropped packets"
                                   : proof == Proof::habit ? "may lack an earlier attempt that was redirected"
                                                           : "may have lost that one packet");
      continue;
    }
    const auto failed = report.strict ? count : verdict.requirement->binding() ? pile.firm : 0;
    verdict.failed += failed;
    verdict.warned += count - failed;
    for (const auto& [place, violation] : pile.kept) {
      kept.push_back(violation);
      kept.back().fails = report.strict || (violation.fails && verdict.requirement->binding());
    }
  }
  std::ranges::sort(kept, {}, [](const Violation& one) { return std::pair(!one.fails, one.frame); });
  kept.resize(std::min(kept.size(), max_listed));
  report.violations.insert(report.violations.end(), kept.begin(), kept.end());
  if (verdict.status() == "not observed" && verdict.reason.empty()) {
    const auto never = why_never_judged(requirement);
    verdict.reason = never.empty() ? "nothing in the capture calls for it" : never;
  }
  report.verdicts.push_back(std::move(verdict));
}

void Ledger::fill(Report& report, const std::vector<spec::Req>& listed, bool dropped) const {
  for (const auto& requirement : spec::requirements()) {
    if (const auto found = tallies_.find(requirement.handle); found != tallies_.end()) {
      add(report, requirement.handle, found->second, dropped);
    } else if (contains(listed, requirement.handle)) {
      add(report, requirement.handle, {}, dropped);
    }
  }
  std::ranges::sort(report.violations, {},
                    [](const Violation& one) { return std::pair(one.frame, one.requirement->id); });
}

}  // namespace mayday::audit
