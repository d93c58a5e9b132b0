#pragma once

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance::sipp {

inline constexpr auto* needs_tcp = "it needs TCP, and the scenarios are for UDP";

/// Why SIPp cannot play the vector, if its steps show that at a glance.
MaybeText beyond_sipp(const Vector& vector);

}  // namespace mayday::conformance::sipp
