#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/sip/params.hpp"

namespace mayday::sip {

enum class Scheme : std::uint8_t { sip, sips, tel, urn, other };

struct Uri {
  std::string_view text;
  Scheme scheme = Scheme::other;
  std::string_view user;  ///< For tel, the number.
  std::optional<std::string_view> password;
  std::string_view host;  ///< An IPv6 address keeps its brackets.
  std::optional<std::uint16_t> port;
  Params params;
  Params headers;
  std::string_view urn_namespace;
  std::string_view urn_name;

  [[nodiscard]] bool is_sip() const { return scheme == Scheme::sip || scheme == Scheme::sips; }
};

Result<Uri> parse_uri(std::string_view text);

/// Checks a host name or an IP literal.
Failure check_host(std::string_view text);

/// What the grammar of the scheme forbids but parse_uri lets through, because a proxy can do without it: a local tel
/// number with no phone-context, a malformed service URN. The offset counts from the start of the URI.
Failure check_strictly(const Uri& uri);

/// RFC 3261 19.1.4, RFC 3966 4 and RFC 5031; other URIs have to be the same but for the case of the scheme.
bool equivalent(const Uri& a, const Uri& b);
/// False if either does not parse.
bool equivalent(std::string_view a, std::string_view b);

/// A text that is the same for equivalent URIs and for few others, to index them by.
std::string equivalence_key(std::string_view uri);

/// Whether two hosts are the same name or the same IP address.
bool same_host(std::string_view a, std::string_view b);

/// "sos.fire" for urn:service:SOS.Fire; nothing for what is no service URN of RFC 5031.
std::optional<std::string> service_of(const Uri& uri);

/// The same if the top-level service is sos.
std::optional<std::string> emergency_service_of(const Uri& uri);

/// The number in a tel URI or in the user part of a SIP URI, without escapes, visual separators and parameters.
std::optional<std::string> number_of(const Uri& uri);

}  // namespace mayday::sip
