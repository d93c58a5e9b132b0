#pragma once

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

/// The product's timer values, and how long the runner gives it.
struct Timing {
  Time t1{500};
  Time t2{4000};
  Time t4{5000};
  Time patience{2000};  ///< For a message that is expected.
  Time quiet{400};      ///< For one that is not.

  /// Takes t1_ms, t2_ms and t4_ms where `json` has them.
  void read_timers(const Json& json);
};

/// A time that may be a multiple of the product's timers, such as "64*T1+1s".
struct Duration {
  double milliseconds = 0;
  double t1 = 0;
  double t2 = 0;
  double t4 = 0;

  [[nodiscard]] Time under(const Timing& timing) const;
};

/// Zero if the member is absent.
Duration read_duration(const Json& json);

}  // namespace mayday::conformance
