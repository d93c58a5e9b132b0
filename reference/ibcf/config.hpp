#pragma once

#include "mayday/reference/ibcf/session_timer.hpp"
#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/proxy/proxy_settings.hpp"

namespace mayday::ibcf {

/// A source of requests. By default it is one that is not configured.
struct Neighbour {
  std::vector<std::string> hosts;
  bool trusted = false;
  bool may_send_priority = false;
  std::string private_network;  ///< Its domain; empty if the source may send no private traffic.
  bool always_private = false;
  bool append_orig = false;
};

/// docs/ibcf.md describes each key.
struct Config {
  sip::ProxySettings proxy;
  priority::Scheme scheme;
  std::vector<Neighbour> neighbours;
  std::string i_cscf;
  std::vector<std::string> i_cscfs;
  std::string e_cscf;
  std::string esnet;
  bool record_route = true;
  std::vector<std::string> retained_events;
  bool gateway = false;
  std::optional<SessionTimer> session_timer;

  static Config read(const Json& json);
  [[nodiscard]] const Neighbour& neighbour(const Flow& source) const;
};

}  // namespace mayday::ibcf
