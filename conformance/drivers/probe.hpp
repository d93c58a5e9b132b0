#pragma once

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/base/role.hpp"

// Single tries on sockets of their own. Unlike Network, they keep the system's reason for a failure: each gives an
// errno value, which is 0 for success and ETIMEDOUT for silence. From a loopback address they send to loopback
// addresses only.
namespace mayday::conformance {

int try_bind(const Address& address, Transport transport);
/// Asks the routing table, and sends nothing.
int try_route(const std::string& from_ip, const Address& to);
int try_connect(const std::string& from_ip, const Address& to, Time limit);

struct ProbeReply {
  int error = 0;
  Address source;
  std::string text;
};

/// Sends one datagram, in which `{self}` becomes the socket's own address, and waits for one that has `token` in it.
ProbeReply try_datagram(const std::string& from_ip, const Address& to, std::string_view text, std::string_view token,
                        Time limit);

}  // namespace mayday::conformance
