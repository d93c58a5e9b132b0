#pragma once

#include "mayday/reference/emergency/config.hpp"
#include "mayday/reference/emergency/registration.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::emergency {

/// Who a message from a UE is from (TS 24.229 5.2.6.3.1, second-hand; RFC 3325 6).
struct Sender {
  std::vector<std::string> identities;  ///< Values for P-Asserted-Identity; two if an alternative one was identified.
  bool privileged = false;
  std::string private_network;  ///< The domain, if the message is private network traffic.

  /// The host of the first SIP URI among `identities`, or else in the registration's set.
  std::string home_domain;
};

Sender identify_sender(const sip::Message& message, const Registration& registration, const Config& config);

/// Whether P-Preferred-Identity names an identity of this registration.
bool prefers(const sip::Message& message, const Registration& registration);

/// The first identity of the registration's set with a SIP URI, or with a tel URI; empty if there is none.
std::string_view first_identity(const Registration& registration, sip::Scheme scheme);

}  // namespace mayday::emergency
