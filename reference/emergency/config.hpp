#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/spec/catalogue.hpp"

namespace mayday::emergency {

/// One list of emergency service identifiers. Services are in lower case and without "urn:service:".
struct IdentifierList {
  std::map<std::string, std::string> numbers;  ///< Each with its service.
  std::vector<std::string> services;
};

/// The P-CSCF's own network, or a roaming partner.
struct Network {
  std::vector<std::string> domains;  ///< In lower case.
  std::vector<std::string> plmns;    ///< MCC and MNC.
  std::string country;
  std::string registrar;
  IdentifierList identifiers;
};

struct PrivateNetwork {
  std::string domain;
  std::vector<std::string> users;  ///< Identities, or domains of identities.
  bool always = false;             ///< All their traffic is private, whether marked or not.
};

/// The choice that TS 24.229 5.2.10.4 step 0A b) leaves to the operator.
enum class RejectPolicy : std::uint8_t { never, dialled, always };

/// docs/emergency.md describes each key.
struct Config {
  sip::Settings sip;
  spec::Readings readings;
  bool allow_unregistered = true;
  std::string esnet;                         ///< Empty if the network does not use it.
  std::optional<priority::Scheme> priority;  ///< Without it, the P-CSCF takes no notice of other namespaces.
  std::vector<std::string> e_cscfs;
  std::string ibcf;
  std::vector<std::string> trusted_hosts;  ///< IP addresses.
  Network network;
  std::vector<Network> roaming_partners;
  bool route_via_s_cscf = false;
  RejectPolicy reject_emergency = RejectPolicy::never;
  bool detect_private_emergency = true;
  std::vector<PrivateNetwork> private_networks;
  std::vector<std::string> privileged_senders;
  std::string alternative_service_reason = "Emergency service is not available this way";
  bool alternative_service_action = false;
  std::int64_t keep_alive_seconds = 25;
  Time dialog_idle{43'200'000};
  std::size_t max_dialogs = 200'000;
  std::size_t max_registrations = 200'000;
};

Result<Config> read_config(const Json& json);

}  // namespace mayday::emergency
