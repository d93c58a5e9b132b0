#pragma once

#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/first_to_answer/protection.hpp"
#include "mayday/reference/mikey/keyring.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/spec/catalogue.hpp"

// docs/first-to-answer.md has the keys of the configuration.
namespace mayday::mcptt {

/// Whom an element exchanges SIP with.
struct Peer {
  std::string identity;  ///< What From and To say of it. That is not an MCPTT ID, since they are not encrypted.
  std::string contact;
  sip::Hop hop;
  std::optional<Protection> protection;
  std::vector<std::string> users;  ///< The MCPTT ID of a client, or those that a partner server has.
  bool is_partner = false;

  [[nodiscard]] const Protection* protection_or_null() const { return protection ? &*protection : nullptr; }
};

struct CallLimits {
  Time answer_timeout;
  Time longest_call;
};

struct ServerConfig {
  sip::Settings sip;
  std::string identity;
  std::vector<Peer> peers;
  CallLimits limits;
  std::size_t max_calls;

  static Result<ServerConfig> read(const Json& json, const Surroundings& surroundings);
};

struct ClientConfig {
  sip::Settings sip;
  spec::Readings readings;
  std::string id;
  std::string identity;
  Peer server;
  Address media;
  std::shared_ptr<const mikey::Keyring> keys;
  bool encrypt;
  bool hide_identities;
  bool echo;
  std::chrono::seconds clock_skew;
  CallLimits limits;

  static Result<ClientConfig> read(const Json& json, const Surroundings& surroundings);
};

/// From the text of a file with a CSK or an SPK.
Result<Protection> parse_protection(std::string_view text, const std::string& name, std::string_view sending_as,
                                    std::string_view receiving_from);

/// The same from the file that `path` names, if it is given.
std::optional<Protection> read_protection(const Json& path, const Surroundings& surroundings, std::string_view own,
                                          std::string_view peer);

/// The keyring in a key file's text. Validating keys and making their tables takes far longer than a call does, so the
/// process keeps the last few keyrings for whoever reads the same text again.
Result<std::shared_ptr<const mikey::Keyring>> shared_keyring(std::string_view text, const std::string& name);

}  // namespace mayday::mcptt
