#pragma once

#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/spec/catalogue.hpp"

namespace mayday::sip {

/// The configuration that every proxy that keeps dialogs has.
struct ProxySettings {
  Settings sip;
  spec::Readings readings;
  std::size_t max_dialogs = 200'000;
  Time dialog_idle{43'200'000};
  std::vector<std::string> callee_hosts;  ///< Read only for a role that names the key.

  /// Also demands that there are no other keys than its own and these.
  static ProxySettings read(const Json& json, std::vector<std::string_view> keys_of_role);
};

/// A list of IP addresses, in their canonical spelling.
std::vector<std::string> read_ip_addresses(const Json& json);
/// In lower case.
std::string read_domain(const Json& json);

}  // namespace mayday::sip
