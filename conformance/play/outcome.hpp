#pragma once

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance {

/// Something that the product did, or did not do, against a vector.
struct Deviation {
  std::string expected;
  std::string actual;
  std::size_t step = 0;  ///< 0 for a codec vector.
  Requirements blamed;
  std::optional<std::size_t> arrow;  ///< The message at fault, in the transcript; none if it is that none came.

  /// Whether it fails a product even without --strict.
  [[nodiscard]] bool binding() const;
};

/// One message or stimulus of a scenario. `from` is empty for a stimulus.
struct Arrow {
  Time at;
  std::string from;
  std::string to;
  std::string caption;
  std::string bytes;
  std::optional<Flow> flow;  ///< `local` is the sender.
};

/// The flow as its other end sees it.
inline Flow seen_from_afar(const Flow& flow) { return {flow.transport, flow.remote, flow.local}; }

struct Outcome {
  std::vector<Deviation> deviations;
  Failure error;  ///< The vector could not be played to its end, so nothing was judged.
  std::vector<Arrow> transcript;

  [[nodiscard]] bool passed() const { return deviations.empty() && !error; }
};

}  // namespace mayday::conformance
