#pragma once

#include "mayday/conformance/play/peers.hpp"

namespace mayday::conformance {

/// Plays vectors against one product.
class Player {
 public:
  /// With `strict`, a scenario ends at its first deviation; otherwise it goes on after a check that only warns.
  Player(Driver& driver, bool strict) : driver_(driver), strict_(strict) {}

  Outcome play(const Vector& vector);

 private:
  Driver& driver_;
  bool strict_;
  OldCalls old_calls_;
};

Outcome play_codec_case(const Vector& vector, const CodecCase& codec_case, Driver& driver);

}  // namespace mayday::conformance
