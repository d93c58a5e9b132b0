#include "mayday/reference/base/address.hpp"

#include <array>

#include <arpa/inet.h>

#include "mayday/reference/base/text.hpp"

namespace mayday {

std::optional<std::string> canonical_ip(std::string_view host) {
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  std::string literal(bracketed ? host.substr(1, host.size() - 2) : host);
  const int family = bracketed || literal.find(':') != std::string::npos ? AF_INET6 : AF_INET;
  std::array<unsigned char, 16> bytes{};
  if (literal.find('\0') != std::string::npos || inet_pton(family, literal.c_str(), bytes.data()) != 1) {
    return std::nullopt;
  }
  if (family == AF_INET) return literal;  // inet_pton takes only the canonical spelling.
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(family, bytes.data(), text.data(), text.size());
}

std::string ip_bytes(const Address& address) {
  std::string bytes(address.is_v6() ? 16 : 4, '\0');
  inet_pton(address.is_v6() ? AF_INET6 : AF_INET, address.ip.c_str(), bytes.data());
  return bytes;
}

Result<Address> parse_address(std::string_view text) {
  const auto colon = text.rfind(':');
  const auto host = text.substr(0, colon);
  const auto ip = canonical_ip(host);
  const auto port = colon == std::string_view::npos ? std::nullopt : to_number(text.substr(colon + 1), 65535);
  if (!ip || !port || (host.find(':') != std::string_view::npos && !host.starts_with('['))) {
    return Error{"expected an IP address and a port, such as 127.0.0.1:5060 or [::1]:5060, not \"" + printable(text) +
                 "\""};
  }
  return Address{*ip, static_cast<std::uint16_t>(*port)};
}

}  // namespace mayday
