#pragma once

#include <span>

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/stack/occupancy.hpp"

namespace mayday::priority {

/// How a role that knows a scheme ranks an initial request at its caps (project-defined). An r-value that it does not
/// understand counts for nothing.
struct Ranking {
  const Scheme& scheme;
  std::span<const std::string> emergency_numbers;
  bool believes_callback = false;  ///< `Priority: psap-callback` makes an emergency.
  bool awaits_marking = false;     ///< A dial string stands for the r-value that it may yet be given.

  [[nodiscard]] sip::Precedence of(const sip::Message& request) const;
};

}  // namespace mayday::priority
