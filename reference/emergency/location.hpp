#pragma once

#include "mayday/reference/emergency/config.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::emergency {

/// Where a UE is attached.
///
/// TS 24.229 leaves this to its access annexes. What is done here is second-hand: the cell identity in
/// P-Access-Network-Info starts with the MCC and the MNC.
struct Location {
  bool known = false;
  bool in_own_network = false;
  bool abroad = false;  ///< In another country than the P-CSCF's.
  std::string country;
};

Location locate(const sip::Message& request, const Config& config);

/// The network that has this domain; null for a stranger. With no domains configured for the P-CSCF's own network,
/// every domain that is not a partner's belongs to it.
const Network* home_network(std::string_view domain, const Config& config);

/// Whether an SDP body, alone or in a multipart one, describes circuit-switched media (RFC 7195 5.2).
bool offers_cs_media(const sip::Message& request);

}  // namespace mayday::emergency
