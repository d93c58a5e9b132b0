#pragma once

#include "mayday/conformance/audit/exchange.hpp"
#include "mayday/conformance/capture/recent.hpp"

namespace mayday::audit {

/// The dialogs whose start the capture shows.
class Dialogs {
 public:
  /// For a new exchange: finds the dialog that it is in, or notes that it may start one.
  void place(Exchange& exchange, Micros now);
  /// Takes note of a later message of an exchange.
  void follow(Exchange& exchange, const Seen& seen, bool from_node);
  /// Forgets the exchange's origin if none of its dialogs goes on.
  void release(const Exchange& exchange);
  void sweep(Micros now) { origins_.sweep(now); }
  /// Whether one that was still going on has been forgotten.
  [[nodiscard]] bool has_forgotten() const { return forgotten_; }

 private:
  /// A call that spirals or forks has several.
  using Origins = std::vector<std::shared_ptr<Origin>>;

  void find(Exchange& exchange, Micros now);
  void weigh(const Origin& origin);

  bool forgotten_ = false;
  capture::Recent<Origins> origins_{std::chrono::hours(24), 32 * capture::mebibyte,
                                    [this](Origins& /*origins*/, bool /*crowded_out*/) { forgotten_ = true; }};
};

}  // namespace mayday::audit
