#pragma once

#include <functional>
#include <memory>

#include "mayday/conformance/capture/traffic.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/spec/catalogue.hpp"

namespace mayday::audit {

using capture::Micros;
class RoleJudge;
struct Seen;

/// The node that is judged, as far as the options and its configuration describe it.
struct Subject {
  std::string role;           ///< Empty if it is judged only as a SIP proxy.
  std::vector<Address> node;  ///< Port 0 stands for any. Empty if there is no node.
  bool node_named = false;    ///< By the options, so that its absence is a mistake.
  bool strict = false;
  bool complete = false;
  std::optional<std::chrono::sys_seconds> now;

  sip::Settings sip;
  bool t1_stated = false;
  bool udp_limit_stated = false;
  std::vector<Address> elements;  ///< The next hops that are configured.
  spec::Readings readings;
  std::vector<std::uint8_t> declared;  ///< The readings that the configuration names.
  std::function<std::unique_ptr<RoleJudge>()> make_judge;

  [[nodiscard]] bool is_node(const Address& address) const;
  [[nodiscard]] bool is_node_host(const std::string& ip) const;
  [[nodiscard]] bool is_from_element(const Seen& request) const;
  [[nodiscard]] bool names_node(std::string_view host, std::optional<std::uint16_t> port) const;
  [[nodiscard]] bool names_node(const sip::Uri& uri) const { return uri.is_sip() && names_node(uri.host, uri.port); }
  /// Nothing for a host name that is not configured: none is looked up.
  [[nodiscard]] std::optional<Address> locate(std::string_view host, std::optional<std::uint16_t> port) const;
  [[nodiscard]] std::optional<Address> locate(std::string_view uri) const;
  /// Whether a URI leads to the same place as a configured one, whatever its parameters.
  [[nodiscard]] bool leads_to(const sip::Uri& uri, std::string_view configured) const;

  [[nodiscard]] bool declares(spec::Choice choice) const;
  /// Whether the configuration names this reading, with any value.
  [[nodiscard]] bool decides(spec::Choice choice) const;
  [[nodiscard]] Micros t1() const { return sip.t1; }
  [[nodiscard]] Micros timeout() const { return 64 * sip.t1; }
};

}  // namespace mayday::audit
