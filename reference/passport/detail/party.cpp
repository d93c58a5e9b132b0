#include "mayday/reference/passport/detail/party.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::passport {
namespace {

// RFC 3986 2.3.
bool is_unreserved(char c) {
  return is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'z') || contains(std::string_view("-._~"), c);
}

// RFC 8224 8.5. An escape that stays has upper-case digits (RFC 3986 6.2.2.1).
std::string normalised_user(std::string_view user) {
  std::string result;
  while (!user.empty()) {
    const auto piece = user.substr(0, user.front() == '%' ? 3 : 1);
    const auto plain = sip::unescape(piece);
    if (piece.size() == 1 || is_unreserved(plain.front())) {
      result += lower(plain);
    } else {
      for (const char c : lower(piece)) result += c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    user.remove_prefix(piece.size());
  }
  return result;
}

std::string canonical_uri(const sip::Uri& uri) {
  if (const auto service = sip::service_of(uri)) return "urn:service:" + *service;
  const auto colon = uri.text.find(':') + 1;
  const auto scheme = lower(uri.text.substr(0, colon));
  if (!uri.is_sip()) return scheme + std::string(uri.text.substr(colon));
  return scheme + (uri.user.empty() ? "" : normalised_user(uri.user) + "@") + lower(uri.host);
}

}  // namespace

bool is_canonical_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789*#") == std::string_view::npos;
}

Party party_of(const sip::Uri& uri) {
  auto number = sip::number_of(uri).value_or("");
  const bool global = number.starts_with('+');
  if (global) number.erase(0, 1);
  if (!is_canonical_number(number)) return {.uri = canonical_uri(uri)};
  // RFC 4967 adds user=dialstring.
  const auto user = uri.params.value("user");
  if (uri.scheme == sip::Scheme::tel || iequals(user, "phone") || iequals(user, "dialstring")) {
    return {.tn = number, .prefers_tn = true};
  }
  return {.tn = number, .uri = canonical_uri(uri), .prefers_tn = global};
}

}  // namespace mayday::passport
