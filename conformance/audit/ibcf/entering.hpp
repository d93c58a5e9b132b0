#pragma once

#include "mayday/conformance/audit/case.hpp"
#include "mayday/reference/ibcf/config.hpp"

namespace mayday::audit {

/// An initial request that enters the IBCF's network.
struct Entering {
  const Seen& request;
  const ibcf::Config& config;
  const ibcf::Neighbour& source;

  /// Whether it came with a P-Private-Network-Indication that its source may send.
  [[nodiscard]] bool has_valid_indication() const;
  /// Whether step 2C applies, given a known method.
  [[nodiscard]] bool is_emergency() const;
};

void check_entry(const Case& the, const Entering& entry);
/// Steps 2C, 4 and 5, and the last paragraph.
void check_entry_route(const Case& the, const Entering& entry);
void check_entered_dialog(const Case& the, const Entering& entry);
/// RFC 4028 8, for an INVITE or UPDATE.
void check_session_timer(const Case& the, const Entering& entry);

bool has_orig(const sip::Uri& uri);

}  // namespace mayday::audit
