#pragma once

#include <map>
#include <string>
#include <vector>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/role.hpp"
#include "mayday/reference/sip/uri.hpp"

namespace mayday::sip {

inline constexpr std::uint16_t default_port = 5060;

/// Where to send a request.
struct Hop {
  Flow flow;
  bool any_transport = false;  ///< Nothing fixes the transport, so a large request may go over TCP.
};

/// The configuration that every SIP role has.
struct Settings {
  std::vector<Address> listen{{"127.0.0.1", default_port}};
  Time t1{500};
  Time t2{4000};
  Time t4{5000};
  Time timer_c{181'000};
  std::size_t udp_limit = 1300;
  std::size_t max_transactions = 200'000;
  std::map<std::string, std::string> hosts;  ///< Lower-case names and their IP addresses. There is no DNS.

  /// The keys that read() takes, and a role's own after them.
  static std::vector<std::string_view> keys(std::initializer_list<std::string_view> of_role);
  static Settings read(const Json& json);

  /// The hop for a sip URI, from `near` if that is of the right IP version. Nothing if it cannot be reached: its host
  /// is unknown, or it asks for TLS or another transport that is not there.
  [[nodiscard]] std::optional<Hop> resolve(const Uri& uri, const Address& near = {}) const;
  /// Whether the host and port are one of `listen`.
  [[nodiscard]] bool is_own(std::string_view host, std::optional<std::uint16_t> port) const;
  /// Reads the URI of a next hop, checks that it can be reached, and adds lr.
  [[nodiscard]] std::string read_next_hop(const Json& json) const;

 private:
  [[nodiscard]] std::optional<Address> locate(std::string_view host, std::optional<std::uint16_t> port) const;
};

}  // namespace mayday::sip
