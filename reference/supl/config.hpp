#pragma once

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/crypto/milenage.hpp"
#include "mayday/reference/crypto/tls_certificates.hpp"
#include "mayday/reference/ulp/message.hpp"
#include "mayday/spec/catalogue.hpp"

// The configurations of docs/supl.md. A mistake is left in the document, for Json::failure().
namespace mayday::supl {

struct Subscriber {
  std::string impi;
  crypto::Milenage milenage;
  std::uint64_t sqn;  ///< The highest that has been used.
  std::uint16_t amf;
};

/// What stands before the @ of an IMPI.
inline std::string imsi_of(const std::string& impi) { return impi.substr(0, impi.find('@')); }

struct Whitelist {
  std::string plmn;
  std::optional<std::uint16_t> lac;
  std::optional<std::uint16_t> ci;
  std::vector<std::string> e_slps;
};

/// The addresses of an E-SLP's FQDN, each with its port.
using Resolver = std::function<std::vector<Address>(std::string_view fqdn)>;

struct SetConfig {
  Address listen;
  ulp::Cell cell;
  std::optional<Subscriber> subscriber;  ///< None if it is unregistered.
  std::optional<Address> bsf;
  std::optional<Address> h_slp;
  tls::Chain roots;
  Resolver resolve;
  std::vector<Whitelist> whitelists;
  bool insecure;
  Time window;
  Time answer_timeout;
  Time bootstrap_timeout;
  std::size_t max_inits;
  spec::Readings readings;
};

struct ESlpConfig {
  /// A home network with which there is a GBA roaming agreement.
  struct Home {
    std::string plmn;
    std::string bsf_domain;
    Address bsf;
  };
  enum class Announce : std::uint8_t { fqdn, address, nothing };

  Address listen;
  std::string fqdn;
  tls::Chain chain;
  tls::RsaKey key;
  std::vector<Home> homes;
  std::map<std::string, crypto::Wiped> bootstrapped;
  Announce announce;
  bool allow_insecure;
  Time answer_timeout;
  Time session_lifetime;
  std::size_t max_sessions;
  spec::Readings readings;
};

struct BsfConfig {
  Address listen;
  std::string domain;
  std::vector<Subscriber> subscribers;
  std::map<std::string, std::string> nafs;  ///< The IP address of each FQDN, which is in lower case.
  std::chrono::seconds key_lifetime;
};

Subscriber read_subscriber(const Json& json);
SetConfig read_set_config(const Json& json, const Surroundings& surroundings);
ESlpConfig read_e_slp_config(const Json& json, const Surroundings& surroundings);
BsfConfig read_bsf_config(const Json& json, const Surroundings& surroundings);

}  // namespace mayday::supl
