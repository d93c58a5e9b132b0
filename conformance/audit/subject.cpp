#include "mayday/conformance/audit/subject.hpp"

#include "mayday/conformance/audit/seen.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::audit {

bool Subject::is_node(const Address& address) const {
  return std::ranges::any_of(
      node, [&](const Address& own) { return own.ip == address.ip && (own.port == 0 || own.port == address.port); });
}

bool Subject::is_node_host(const std::string& ip) const { return std::ranges::count(node, ip, &Address::ip) > 0; }

bool Subject::is_from_element(const Seen& request) const {
  return std::ranges::any_of(elements, [&](const Address& element) { return request.comes_from(element); });
}

bool Subject::names_node(std::string_view host, std::optional<std::uint16_t> port) const {
  const auto address = locate(host, port);
  return address && is_node(*address);
}

std::optional<Address> Subject::locate(std::string_view host, std::optional<std::uint16_t> port) const {
  auto ip = canonical_ip(host);
  if (const auto named = ip ? sip.hosts.end() : sip.hosts.find(lower(host)); named != sip.hosts.end()) {
    ip = named->second;
  }
  if (!ip) return std::nullopt;
  return Address{*ip, port.value_or(sip::default_port)};
}

std::optional<Address> Subject::locate(std::string_view uri) const {
  const auto parsed = sip::parse_uri(uri);
  return parsed && parsed->is_sip() ? locate(parsed->host, parsed->port) : std::nullopt;
}

bool Subject::leads_to(const sip::Uri& uri, std::string_view configured) const {
  const auto address = uri.is_sip() ? locate(uri.host, uri.port) : std::nullopt;
  return address && address == locate(configured);
}

bool Subject::declares(spec::Choice choice) const { return decides(choice) && readings.takes(choice); }

bool Subject::decides(spec::Choice choice) const { return contains(declared, choice.reading); }

}  // namespace mayday::audit
