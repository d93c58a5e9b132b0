#pragma once

#include <iosfwd>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

struct ServeOptions {
  std::optional<Address> control;  ///< A UDP address that takes stimuli, one JSON object a datagram.
  bool verbose = false;
};

/// Runs a role on real sockets and the real clock until SIGTERM or SIGINT. It takes the process for its own: it raises
/// the limit on descriptors, and under load tunes the heap.
Failure serve(Role& role, const ServeOptions& options, std::ostream& out, std::ostream& log);

}  // namespace mayday::conformance
