#include <arpa/inet.h>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/sip/rules.hpp"

namespace mayday::sip {
namespace rules {
namespace {

// RFC 3261 25.1.
constexpr auto user_char = unreserved + "&=+$,;?/";
constexpr auto password_char = unreserved + "&=+$,";
constexpr auto param_char = unreserved + "[]/:&+$";
constexpr auto header_char = unreserved + "[]/?:+$";
constexpr auto uric = unreserved + reserved + "[]";  // The brackets are from RFC 2732.
constexpr auto scheme_char = alphanum + "+-.";
constexpr auto label_char = alphanum + "-";
constexpr auto ipv6_char = hexdig + ":.";

constexpr bool no_outer_hyphen(std::string_view label) { return label.front() != '-' && label.back() != '-'; }
constexpr auto label = then(run<label_char>, no_outer_hyphen);

// The last label starts with a letter, which tells a name from an IPv4 address.
constexpr Scan hostname([](Iterator& first, Iterator last, Furthest& furthest) {
  std::string_view top_label;
  const auto is_name = [&](auto) { return alpha.has(top_label.front()); };
  return apply(then(into(top_label, label) % '.' >> -x3::lit('.'), is_name), first, last, furthest);
});

// RFC 5954 4.1.
constexpr auto dec_octet = then(run<digit>, [](std::string_view digits) {
  return digits.size() == 1 ||
         (digits.front() != '0' && (digits.size() == 2 || (digits.size() == 3 && digits <= "255")));
});
constexpr auto ipv4_address = dec_octet >> x3::repeat(3)['.' >> dec_octet];

// RFC 5118 4.10 wants the extra colon that RFC 3261's grammar put before an IPv4 tail to be borne.
[[gnu::noinline]] bool is_ipv6(std::string_view text) {
  std::array<char, INET6_ADDRSTRLEN> terminated{};
  in6_addr unused{};
  if (text.copy(terminated.data(), terminated.size() - 1) == text.size() &&
      inet_pton(AF_INET6, terminated.data(), &unused) == 1)
    return true;
  const auto slip = text.find(":::");
  const bool before_ipv4 = slip != std::string_view::npos && slip + 2 == text.rfind(':') && contains(text, '.');
  return before_ipv4 && canonical_ip(replace_all(text, ":::", "::")).has_value();
}

bool uri_parameter(Iterator& first, Iterator last, Furthest& furthest, Param& out) {
  return apply(';' >> named("the name of a URI parameter", into(out.name, escapable<param_char>)) >>
                   -('=' >> named("the value of a URI parameter", into(out.value, escapable<param_char>))),
               first, last, furthest);
}

bool uri_header(Iterator& first, Iterator last, Furthest& furthest, Param& out) {
  return apply(named("the name of a URI header", into(out.name, escapable<header_char>)) >>
                   named("= after the name of a URI header", '=') >> into(out.value, -escapable<header_char>),
               first, last, furthest);
}

bool sip_uri(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  std::string_view user;
  std::optional<std::string_view> password;
  const auto userinfo =
      then(into(user, escapable<user_char>) >> -(':' >> into(password, -escapable<password_char>)) >> '@', [&](auto) {
        out.user = user;
        out.password = password;
      });
  return apply(-userinfo >> call(host, out.host) >> -(':' >> port(out.port)) >> *append(uri_parameter, out.params) >>
                   -('?' >> append(uri_header, out.headers) % '&'),
               first, last, furthest);
}

// RFC 3966 3.
constexpr auto visual_separator = ByteClass("-.()");
constexpr auto phonedigit = digit + visual_separator;
constexpr auto local_digit = hexdig + "*#";
constexpr auto phonedigit_hex = local_digit + visual_separator;
constexpr auto global_number_digits = '+' >> any<visual_separator> >> one<digit> >> any<phonedigit>;
// A # has to be escaped in a URI (RFC 3986 2.2), though RFC 3966 lists it as it is.
constexpr auto local_number_digits = any<visual_separator> >> (one<local_digit> | "%23") >>
                                     *(run<phonedigit_hex> | "%23");
constexpr auto subaddress_char = uric - ";";

bool tel_parameter(Iterator& first, Iterator last, Furthest& furthest, Param& out) {
  const auto value = [&](auto parser) { return '=' >> named("the value of a tel parameter", into(out.value, parser)); };
  return apply(
      ';' >> ((into(out.name, word("isub")) >> value(escapable<subaddress_char>)) |
              (named("the name of a tel parameter", into(out.name, run<label_char>)) >> -value(escapable<param_char>))),
      first, last, furthest);
}

bool tel_uri(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  return apply(named("a telephone number", into(out.user, global_number_digits | local_number_digits)) >>
                   *append(tel_parameter, out.params),
               first, last, furthest);
}

// RFC 8141 2, with the name as wide as RFC 3261's absoluteURI.
bool urn(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  return apply(
      named("the namespace of a URN", into(out.urn_namespace, then(run<label_char, 2, 32>, no_outer_hyphen))) >>
          named(": after the namespace of a URN", ':') >>
          named("the name in a URN", into(out.urn_name, escapable<uric>)),
      first, last, furthest);
}

// RFC 5031 4.1.
constexpr auto service = named("a service of at most 27 letters, digits and inner hyphens",
                               then(label, [](std::string_view top_level) { return top_level.size() <= 27; })) >>
                         *('.' >> named("a sub-service of letters, digits and inner hyphens", label));

Scheme scheme_named(std::string_view name) {
  if (iequals(name, "sip")) return Scheme::sip;
  if (iequals(name, "sips")) return Scheme::sips;
  if (iequals(name, "tel")) return Scheme::tel;
  return iequals(name, "urn") ? Scheme::urn : Scheme::other;
}

bool after_scheme(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  if (out.is_sip()) return sip_uri(first, last, furthest, out);
  if (out.scheme == Scheme::tel) return tel_uri(first, last, furthest, out);
  if (out.scheme == Scheme::urn) return urn(first, last, furthest, out);
  return apply(named("the rest of the URI", escapable<uric>), first, last, furthest);
}

}  // namespace

bool ipv6_address(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out) {
  return apply(into(out, then(run<ipv6_char>, is_ipv6)), first, last, furthest);
}

bool host(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out) {
  std::string_view inner;
  const auto ipv6_reference =
      '[' >> named("an IPv6 address", call(ipv6_address, inner)) >> named("] after the IPv6 address", ']');
  return apply(named("a host name, an IPv4 address or an IPv6 address in brackets",
                     into(out, hostname | ipv4_address | ipv6_reference)),
               first, last, furthest);
}

bool uri(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  const auto scheme = then(one<alpha> >> any<scheme_char>, [&](auto name) { out.scheme = scheme_named(name); });
  return apply(into(out.text, named("a URI", scheme >> ':') >> call(after_scheme, out)), first, last, furthest);
}

}  // namespace rules

Result<Uri> parse_uri(std::string_view text) { return grammar::parse_as<Uri>(text, rules::uri, "the end of the URI"); }

Failure check_host(std::string_view text) {
  std::string_view host;
  return grammar::parse_all(text, grammar::call(rules::host, host), "the end of the host");
}

Failure check_strictly(const Uri& uri) {
  const auto within = [&](std::string_view part, Failure failure) {
    if (failure) failure->offset = failure->offset.value_or(0) + (part.data() - uri.text.data());
    return failure;
  };
  if (uri.scheme == Scheme::urn && iequals(uri.urn_namespace, "service")) {
    return within(uri.urn_name, grammar::parse_all(uri.urn_name, rules::service, "the end of the service URN"));
  }
  if (uri.scheme != Scheme::tel) return {};
  if (!uri.params.has("phone-context")) {
    if (uri.user.starts_with('+')) return {};
    return Error{"a local number in a tel URI needs a phone-context parameter", uri.text.size()};
  }
  const auto context = uri.params.value("phone-context");
  if (context.empty()) return Error{"phone-context needs a value", uri.text.size()};
  const auto descriptor = grammar::named("a domain or a global number", rules::hostname | rules::global_number_digits);
  return within(context, grammar::parse_all(context, descriptor, "the end of the phone-context"));
}

}  // namespace mayday::sip
