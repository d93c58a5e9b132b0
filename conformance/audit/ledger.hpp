#pragma once

#include <array>
#include <map>

#include "mayday/conformance/audit/report.hpp"
#include "mayday/conformance/audit/seen.hpp"

namespace mayday::audit {

/// What a violation rests on.
enum class Proof : std::uint8_t {
  message,     ///< A message that is there.
  absence,     ///< The lack of more packets than one loss would explain.
  one_packet,  ///< The lack of one packet. It counts only if that packet is lacking every time, and more than once.
  habit,       ///< A message that an attempt outside the capture would excuse. It counts as one_packet does.
};

Violation make_violation(spec::Req requirement, const Seen& at, std::string_view expected, std::string_view actual);

/// Counts by requirement, and keeps the earliest violations of each.
class Ledger {
 public:
  void held(spec::Req requirement) { ++tallies_[requirement].held; }
  void undecided(spec::Req requirement, std::uint64_t frame, std::string_view why);
  /// `violation.fails` says whether it is certain enough to fail the node, if its requirement is binding.
  void violated(Violation violation, Proof proof);

  /// Adds a verdict for each of `listed`, and for any other that came up. If the capture is known to have `dropped`
  /// packets, no absence counts.
  void fill(Report& report, const std::vector<spec::Req>& listed, bool dropped) const;

 private:
  struct Pile {
    std::uint64_t firm = 0;
    std::uint64_t lenient = 0;
    std::multimap<std::pair<bool, std::uint64_t>, Violation> kept;  ///< The firm ones first, then by frame.
  };
  struct Tally {
    std::uint64_t held = 0;
    std::uint64_t undecided = 0;
    std::string reason;
    std::array<Pile, 4> piles;  ///< By proof.
  };

  static void add(Report& report, spec::Req requirement, const Tally& tally, bool dropped);

  std::map<spec::Req, Tally> tallies_;
};

/// Why the audit never judges a requirement; empty if it does.
std::string_view why_never_judged(spec::Req requirement);

}  // namespace mayday::audit
