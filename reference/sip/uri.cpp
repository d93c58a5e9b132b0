#include "mayday/reference/sip/uri.hpp"

#include <map>
#include <set>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::sip {
namespace {

// An escape equals its character, unless that is a reserved one (RFC 3261 19.1.4).
std::string normalised(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto piece = text.substr(i, text[i] == '%' ? 3 : 1);
    const auto plain = unescape(piece);
    result += piece.size() == 3 && plain.find_first_of(";/?:@&=+$,%") == 0 ? lower(piece) : plain;
    i += piece.size() - 1;
  }
  return result;
}

std::multiset<std::pair<std::string, std::string>> as_pairs(const Params& params) {
  std::multiset<std::pair<std::string, std::string>> result;
  for (const auto& param : params) {
    result.emplace(lower(normalised(param.name)), lower(normalised(param.value.value_or(""))));
  }
  return result;
}

// Unlike a header, a parameter may stand only once (RFC 3261 19.1.1, RFC 3966 3).
std::map<std::string, std::string> as_map(const Params& params) {
  const auto pairs = as_pairs(params);
  return {pairs.begin(), pairs.end()};
}

std::string without_separators(std::string number) {
  std::erase_if(number, [](char c) { return c == '-' || c == '.' || c == '(' || c == ')'; });
  return number;
}

bool same_sip_params(const Params& a, const Params& b) {
  const auto left = as_map(a);
  const auto right = as_map(b);
  for (const auto* const name : {"user", "ttl", "method", "maddr", "transport"}) {
    if (left.contains(name) != right.contains(name)) return false;
  }
  return std::ranges::all_of(left, [&](const auto& param) {
    const auto other = right.find(param.first);
    return other == right.end() || other->second == param.second;
  });
}

std::map<std::string, std::string> tel_params(const Params& params) {
  auto result = as_map(params);
  for (auto& [name, value] : result) {
    if (name == "ext" || (name == "phone-context" && value.starts_with('+'))) value = without_separators(value);
  }
  return result;
}

}  // namespace

std::string equivalence_key(std::string_view uri) {
  const auto parsed = parse_uri(uri);
  return parsed ? lower(number_of(*parsed).value_or(unescape(parsed->user))) : "";
}

bool same_host(std::string_view a, std::string_view b) {
  if (iequals(a, b)) return true;
  const auto ip = canonical_ip(a);
  return ip && ip == canonical_ip(b);
}

bool equivalent(const Uri& a, const Uri& b) {
  if (a.scheme != b.scheme) return false;
  if (a.is_sip()) {
    return normalised(a.user) == normalised(b.user) && a.password.has_value() == b.password.has_value() &&
           normalised(a.password.value_or("")) == normalised(b.password.value_or("")) && same_host(a.host, b.host) &&
           a.port == b.port && same_sip_params(a.params, b.params) && as_pairs(a.headers) == as_pairs(b.headers);
  }
  if (a.scheme == Scheme::tel) return number_of(a) == number_of(b) && tel_params(a.params) == tel_params(b.params);
  if (a.scheme == Scheme::urn) {
    return iequals(a.urn_namespace, b.urn_namespace) &&
           (iequals(a.urn_namespace, "service") ? iequals(a.urn_name, b.urn_name) : a.urn_name == b.urn_name);
  }
  const auto colon = a.text.find(':') + 1;
  return istarts_with(b.text, a.text.substr(0, colon)) && a.text.substr(colon) == b.text.substr(colon);
}

bool equivalent(std::string_view a, std::string_view b) {
  const auto left = parse_uri(a);
  const auto right = parse_uri(b);
  return left && right && equivalent(*left, *right);
}

std::optional<std::string> service_of(const Uri& uri) {
  if (uri.scheme != Scheme::urn || !iequals(uri.urn_namespace, "service") || check_strictly(uri)) return std::nullopt;
  return lower(uri.urn_name);
}

std::optional<std::string> emergency_service_of(const Uri& uri) {
  auto service = service_of(uri);
  return service && (*service == "sos" || service->starts_with("sos.")) ? service : std::nullopt;
}

std::optional<std::string> number_of(const Uri& uri) {
  auto number = lower(without_separators(unescape(uri.user.substr(0, uri.user.find(';')))));
  const auto digits = std::string_view(number).substr(number.starts_with('+') ? 1 : 0);
  const auto* const allowed = uri.scheme == Scheme::tel ? "0123456789abcdef*#" : "0123456789*#";
  if (digits.empty() || digits.find_first_not_of(allowed) != std::string_view::npos) return std::nullopt;
  return number;
}

}  // namespace mayday::sip
