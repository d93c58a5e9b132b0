#pragma once

#include "mayday/reference/supl/config.hpp"
#include "mayday/reference/supl/node.hpp"

namespace mayday::supl {

/// The SET's E-SLP whitelists (ULP 6.1.5.10): the configured ones, and the last one from the H-SLP.
class Whitelists {
 public:
  /// `cell` is the SET's own, and is followed as it changes.
  Whitelists(Node& node, const SetConfig& config, const ulp::Cell& cell);

  /// Whether a current list for the SET's locality has this E-SLP.
  [[nodiscard]] bool has(std::string_view fqdn) const;
  /// Asks the H-SLP, unless its last list covers the cell.
  void refresh();

 private:
  [[nodiscard]] bool covers(const Whitelist& list) const;

  Node& node_;
  const SetConfig& config_;
  const ulp::Cell& cell_;
  std::optional<Whitelist> fetched_;
  std::optional<HttpCall> call_;
  Timer expiry_;
  Timer retry_;
};

}  // namespace mayday::supl
