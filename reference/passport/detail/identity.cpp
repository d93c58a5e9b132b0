#include "mayday/reference/passport/detail/identity.hpp"

#include <set>

#include "mayday/reference/sip/rules.hpp"

// RFC 8224 4.
namespace mayday::passport {
namespace {

using namespace sip::rules;

// The RFC's base64-char lacks "-" and "_", which a JWS needs and its own examples hold.
constexpr auto digest_char = alphanum + "/+-_.";
constexpr auto signed_identity_digest = named("a PASSporT", run<digest_char>);
constexpr auto* after_params = "a semicolon or the end of the value";

bool ident_info_uri(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out) {
  sip::Uri parsed;
  return apply(named("< before the URI", '<') >> into(out, call(uri, parsed)) >> named("> after the URI", '>'), first,
               last, furthest);
}

bool ident_info_param(Iterator& first, Iterator last, Furthest& furthest, sip::Param& out) {
  if (!apply(named("a parameter name", into(out.name, token)), first, last, furthest)) return false;
  const auto value = [&](const char* what, auto parser) {
    return named("= and a value", separator('=')) >> named(what, into(out.value, parser));
  };
  if (iequals(out.name, "alg")) return apply(value("an algorithm", token), first, last, furthest);
  // The grammar has a token, and the example in RFC 8443 4.1 has quotes.
  if (iequals(out.name, "ppt")) {
    return apply(value("a PASSporT type", token | ('"' >> token >> '"')), first, last, furthest);
  }
  std::string_view ignored;
  return apply(-value("a parameter value", token | quoted_string | call(host, ignored)), first, last, furthest);
}

bool identity_value(Iterator& first, Iterator last, Furthest& furthest, Identity& out) {
  return apply(into(out.token, signed_identity_digest) >>
                   named(";info= after the PASSporT", separator(';') >> word("info") >> separator('=')) >>
                   call(ident_info_uri, out.info) >> *(separator(';') >> append(ident_info_param, out.params)),
               first, last, furthest);
}

bool pasted_identity(Iterator& first, Iterator last, Furthest& furthest, Identity& out) {
  const auto name = (word("Identity") | word("y")) >> any<wsp> >> ':' >> sws;
  const auto bare_token = into(out.token, signed_identity_digest) >> sws >> x3::eoi;
  return apply(sws >> (bare_token | (-name >> call(identity_value, out) >> sws)), first, last, furthest);
}

// RFC 3261 7.3.1.
Result<Identity> without_repeats(Result<Identity> identity, std::string_view text) {
  if (!identity) return identity;
  std::set<std::string> seen{"info"};
  for (const auto& param : identity->params) {
    if (seen.insert(lower(param.name)).second) continue;
    return Error{"the parameter " + printable(param.name, 32) + " may stand only once",
                 param.name.data() - text.data()};
  }
  return identity;
}

}  // namespace

bool Identity::says(std::string_view name, std::string_view value) const {
  const auto written = params.value(name);
  return params.has(name) && (written.starts_with('"') ? sip::unquote(written) == value : iequals(written, value));
}

Result<Identity> parse_identity(std::string_view value) {
  return without_repeats(parse_as<Identity>(value, identity_value, after_params), value);
}

Result<Identity> parse_pasted_identity(std::string_view text) {
  return without_repeats(parse_as<Identity>(text, pasted_identity, after_params), text);
}

}  // namespace mayday::passport
