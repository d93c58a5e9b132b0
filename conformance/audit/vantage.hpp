#pragma once

#include <map>

#include "mayday/conformance/capture/recent.hpp"

namespace mayday::audit {

using capture::Micros;

/// What the capture was in a position to see.
class Vantage {
 public:
  Micros start{};  ///< Of the capture, or of its part since the clock last went back.
  Micros now{};

  void advance(Micros time);
  /// Messages of the node may be missing between these times.
  void note_blind(Micros from, Micros to);
  void note_sent(const Address& to) { sent_.touch(to.text(), now); }
  void note_connect(const Address& to, Micros at) { connects_.touch(to.text(), now) = at; }
  void restart(Micros time);

  [[nodiscard]] bool was_blind(Micros from, Micros to) const;
  /// Whether the capture covers the leg from the node to this address.
  [[nodiscard]] bool shows_leg_to(const Address& address) const { return sent_.find(address.text()) != nullptr; }
  [[nodiscard]] bool saw_connect(const Address& to, Micros since) const;

 private:
  std::map<Micros, Micros> blind_;  ///< Spans that do not overlap.
  capture::Recent<bool> sent_{std::chrono::hours(1), 4 * capture::mebibyte};
  capture::Recent<Micros> connects_{std::chrono::minutes(10), capture::mebibyte};
};

}  // namespace mayday::audit
