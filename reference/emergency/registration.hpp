#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/priority/subscription.hpp"
#include "mayday/reference/sip/uri.hpp"

namespace mayday::emergency {

/// Whether a registrar takes these for one address of record: RFC 3261 10.3 step 5 drops the URI's parameters.
inline bool same_user(std::string_view one, std::string_view other) {
  auto ours = sip::parse_uri(one);
  auto theirs = sip::parse_uri(other);
  if (!ours || !theirs) return false;
  if (ours->is_sip()) ours->params = theirs->params = {};
  return sip::equivalent(*ours, *theirs);
}

/// What a REGISTER exchange taught the P-CSCF. The flow stands for the security association.
struct Registration {
  Flow flow;
  std::optional<std::uint16_t> protected_server_port;
  std::string address_of_record;
  std::string contact;
  std::string instance;  ///< +sip.instance and reg-id, which tell apart devices with one contact URI (RFC 5626 6).
  bool emergency = false;
  bool asked_as_emergency = false;         ///< The Contact in the REGISTER had sos, whatever the 200 said.
  std::vector<std::string> identities;     ///< The implicit registration set, as URIs; never empty, the default first.
  std::vector<std::string> service_route;  ///< Route values; the way that the REGISTER went, if the 200 named none.
  std::vector<std::string> registrar_route;
  std::string path;  ///< Our URI in Path.
  priority::Subscription priorities;

  [[nodiscard]] bool is_of(std::string_view user) const { return same_user(address_of_record, user); }

  /// The flow for requests to the UE.
  [[nodiscard]] Flow flow_to_ue() const {
    auto to_ue = flow;
    to_ue.remote.port = protected_server_port.value_or(flow.remote.port);
    return to_ue;
  }
};

}  // namespace mayday::emergency
