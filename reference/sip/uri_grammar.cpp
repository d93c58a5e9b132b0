#include <arpa/inet.h>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/sip/in_place.hpp"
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
constexpr auto hostname = then(label % '.' >> -x3::lit('.'), [](std::string_view name) {
  if (name.ends_with('.')) name.remove_suffix(1);
  const auto dot = name.rfind('.');
  return alpha.has(name[dot == std::string_view::npos ? 0 : dot + 1]);
});

// RFC 5954 4.1.
constexpr auto nonzero = digit - "0";
constexpr auto up_to_4 = ByteClass::range('0', '4');
constexpr auto up_to_5 = ByteClass::range('0', '5');
constexpr auto dec_octet = (('1' >> one<digit> >> one<digit>) | ('2' >> one<up_to_4> >> one<digit>) |
                            (x3::lit('2') >> '5' >> one<up_to_5>) | (one<nonzero> >> one<digit>) | one<digit>) >>
                           !one<digit>;
constexpr auto ipv4_address = dec_octet >> '.' >> dec_octet >> '.' >> dec_octet >> '.' >> dec_octet;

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

constexpr auto keep = [](std::string_view matched, std::string_view& out) { out = matched; };
constexpr auto ipv6 = then(run<ipv6_char>, is_ipv6);
constexpr auto ipv6_text = then(ipv6, keep);
constexpr auto ipv6_reference = '[' >> named("an IPv6 address", ipv6) >> named("] after the IPv6 address", ']');
// An address may also be the start of a name. Where nothing like that follows, it is taken without trying the name.
constexpr auto hostname_char = label_char + ".";
constexpr auto host_text =
    named("a host name, an IPv4 address or an IPv6 address in brackets",
          then((ipv4_address >> !one<hostname_char>) | hostname | ipv4_address | ipv6_reference, keep));

constexpr auto uri_parameter = ';' >> named("the name of a URI parameter", into(&Param::name, escapable<param_char>)) >>
                               -('=' >>
                                 named("the value of a URI parameter", into(&Param::value, escapable<param_char>)));

constexpr auto uri_header = named("the name of a URI header", into(&Param::name, escapable<header_char>)) >>
                            named("= after the name of a URI header", '=') >>
                            into(&Param::value, -escapable<header_char>);

constexpr auto userinfo = into(&Uri::user, escapable<user_char>) >>
                          -(':' >> into(&Uri::password, -escapable<password_char>)) >> '@';
// What was taken for a user and a password was the host and the port.
constexpr auto no_userinfo = then(x3::eps, [](std::string_view /*nothing*/, Uri& out) {
  out.user = {};
  out.password.reset();
});

constexpr auto sip_uri = (userinfo | no_userinfo) >> call(host, &Uri::host) >> -(':' >> port(&Uri::port)) >>
                         within(&Uri::params, *append<Param>(uri_parameter)) >>
                         -('?' >> within(&Uri::headers, append<Param>(uri_header) % '&'));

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

constexpr auto tel_value(auto parser) {
  return '=' >> named("the value of a tel parameter", into(&Param::value, parser));
}

constexpr auto tel_parameter = ';' >> ((into(&Param::name, word("isub")) >> tel_value(escapable<subaddress_char>)) |
                                       (named("the name of a tel parameter", into(&Param::name, run<label_char>)) >>
                                        -tel_value(escapable<param_char>)));

constexpr auto tel_uri = named("a telephone number", into(&Uri::user, global_number_digits | local_number_digits)) >>
                         within(&Uri::params, *append<Param>(tel_parameter));

// RFC 8141 2, with the name as wide as RFC 3261's absoluteURI.
constexpr auto urn = named("the namespace of a URN",
                           into(&Uri::urn_namespace, then(run<label_char, 2, 32>, no_outer_hyphen))) >>
                     named(": after the namespace of a URN", ':') >>
                     named("the name in a URN", into(&Uri::urn_name, escapable<uric>));

constexpr auto other_uri = named("the rest of the URI", escapable<uric>);

// RFC 5031 4.1.
constexpr auto service = named("a service of at most 27 letters, digits and inner hyphens",
                               then(label, [](std::string_view top_level) { return top_level.size() <= 27; })) >>
                         *('.' >> named("a sub-service of letters, digits and inner hyphens", label));

constexpr auto scheme = then(one<alpha> >> any<scheme_char>, [](std::string_view name, Uri& out) {
  out.scheme = iequals(name, "sip")    ? Scheme::sip
               : iequals(name, "sips") ? Scheme::sips
               : iequals(name, "tel")  ? Scheme::tel
               : iequals(name, "urn")  ? Scheme::urn
                                       : Scheme::other;
});

constexpr Scan after_scheme([](Iterator& first, Iterator last, Filling<Uri>& state) {
  if (state.out.is_sip()) return apply(sip_uri, first, last, state);
  if (state.out.scheme == Scheme::tel) return apply(tel_uri, first, last, state);
  if (state.out.scheme == Scheme::urn) return apply(urn, first, last, state);
  return apply(other_uri, first, last, state);
});

constexpr auto any_uri = into(&Uri::text, named("a URI", scheme >> ':') >> after_scheme);

}  // namespace

bool ipv6_address(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out) {
  return fill<ipv6_text>(first, last, furthest, out);
}

bool host(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out) {
  return fill<host_text>(first, last, furthest, out);
}

bool uri(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  return fill<any_uri>(first, last, furthest, out);
}

}  // namespace rules

Failure read_uri(std::string_view text, Uri& out) {
  return grammar::read_all<rules::any_uri>(text, out, "the end of the URI");
}

Result<Uri> parse_uri(std::string_view text) {
  return grammar::read_new<Uri>([&](Uri& out) { return read_uri(text, out); });
}

Failure check_host(std::string_view text) {
  std::string_view host;
  return grammar::parse_all(text, grammar::call(rules::host, host), "the end of the host");
}

Failure check_strictly(const Uri& uri) {
  const auto placed = [&](std::string_view part, Failure failure) {
    if (failure) failure->offset = failure->offset.value_or(0) + (part.data() - uri.text.data());
    return failure;
  };
  if (uri.scheme == Scheme::urn && iequals(uri.urn_namespace, "service")) {
    return placed(uri.urn_name, grammar::parse_all(uri.urn_name, rules::service, "the end of the service URN"));
  }
  if (uri.scheme != Scheme::tel) return {};
  if (!uri.params.has("phone-context")) {
    if (uri.user.starts_with('+')) return {};
    return Error{"a local number in a tel URI needs a phone-context parameter", uri.text.size()};
  }
  const auto context = uri.params.value("phone-context");
  if (context.empty()) return Error{"phone-context needs a value", uri.text.size()};
  const auto descriptor = grammar::named("a domain or a global number", rules::hostname | rules::global_number_digits);
  return placed(context, grammar::parse_all(context, descriptor, "the end of the phone-context"));
}

}  // namespace mayday::sip
