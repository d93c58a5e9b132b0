#pragma once

#include "mayday/conformance/audit/case.hpp"

namespace mayday::audit {

/// Counts the requests that passed the node and show on only one side of it, so that little of them can be judged.
class Pairing {
 public:
  struct Count {
    std::uint64_t count = 0;
    std::uint64_t first_frame = 0;

    void add(std::uint64_t frame) { first_frame = count++ == 0 ? frame : std::min(first_frame, frame); }
  };

  void take(const Case& the);
  [[nodiscard]] Count unpaired() const { return unpaired_.count > 0 || any_paired_ ? unpaired_ : early_; }

 private:
  bool any_paired_ = false;
  Count unpaired_;
  Count early_;  ///< These may have arrived before the capture began, and count only if no request was paired.
};

}  // namespace mayday::audit
