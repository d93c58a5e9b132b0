#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/sip/rules.hpp"
#include "mayday/reference/sip/values.hpp"

// RFC 3261 25.1, unless another document is named.
namespace mayday::sip {
namespace {

using namespace rules;

constexpr auto* after_params = "a semicolon or the end of the value";

bool generic_param(Iterator& first, Iterator last, Furthest& furthest, Param& out) {
  std::string_view ignored;
  // Only Via's received holds an IPv6 address without brackets.
  const auto bare_ipv6 = then(call(ipv6_address, ignored), [&](auto) { return iequals(out.name, "received"); });
  const auto gen_value = (token >> !x3::lit(':')) | quoted_string | bare_ipv6 | token | call(host, ignored);
  return apply(named("a parameter name", into(out.name, token)) >>
                   -(separator('=') >> named("a parameter value", into(out.value, gen_value))),
               first, last, furthest);
}

auto params(Params& out) { return *(separator(';') >> append(generic_param, out)); }

/// A URI that ends at the first of `Delimiter`.
template <const ByteClass& Delimiter>
bool uri_until(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  static constexpr auto within = ByteClass::range(0, 0xFF) - Delimiter;
  return uri(first, within.skip(first, last), furthest, out);
}

// A name such as Jörg needs quotes. A call is not refused for the lack of them; the strict decoder does refuse.
constexpr auto name_char = token_char + non_ascii;
// RFC 3261 20: a URI with a comma, semicolon or question mark has to stand in angle brackets.
constexpr auto bare_end = blank + ",;?";

template <const ByteClass& BareEnd>
bool address(Iterator& first, Iterator last, Furthest& furthest, NameAddr& out) {
  std::string_view name;
  const auto opening = then(-into(name, quoted_string | run<name_char> % lws) >> sws >>
                                named("< after the display name, which needs quotes unless it is made of tokens", '<'),
                            [&](auto) {
                              out.display_name = name;
                              out.bracketed = true;
                            });
  const auto name_addr = opening >> call(uri, out.uri) >> named("> after the URI", '>');
  const auto addr_spec =
      call(uri_until<BareEnd>, out.uri) >> named("angle brackets around a URI that has header fields", !(x3::lit('?')));
  if (apply(name_addr, first, last, furthest)) return true;
  if (out.bracketed) return false;
  if (apply(&(token >> ':'), first, last, furthest)) furthest = {};  // No display name was meant.
  return apply(addr_spec, first, last, furthest);
}

bool name_addr_with_params(Iterator& first, Iterator last, Furthest& furthest, NameAddr& out) {
  return apply(call(address<bare_end>, out) >> params(out.params), first, last, furthest);
}

bool via_parm(Iterator& first, Iterator last, Furthest& furthest, Via& out) {
  const auto slash = named("/ in the protocol", separator('/'));
  const auto sent_protocol = named("a protocol such as SIP/2.0/UDP", into(out.protocol, token)) >> slash >>
                             named("a protocol version", into(out.version, token)) >> slash >>
                             named("a transport", into(out.transport, token));
  const auto sent_by = call(host, out.host) >> -(separator(':') >> port(out.port));
  return apply(sent_protocol >> named("a space and the sender's address", lws) >> sent_by >> params(out.params), first,
               last, furthest);
}

bool cseq(Iterator& first, Iterator last, Furthest& furthest, CSeq& out) {
  return apply(named("a sequence number of at most 4294967295", number<std::uint32_t>(out.number)) >>
                   named("a space and a method", lws >> into(out.method, token)),
               first, last, furthest);
}

bool m_parameter(Iterator& first, Iterator last, Furthest& furthest, Param& out) {
  return apply(named("a parameter name", into(out.name, token)) >> named("= and a value", separator('=')) >>
                   named("a parameter value", into(out.value, token | quoted_string)),
               first, last, furthest);
}

bool media_type(Iterator& first, Iterator last, Furthest& furthest, MediaType& out) {
  return apply(named("a media type", into(out.type, token)) >> named("/ and a subtype", separator('/')) >>
                   named("a subtype", into(out.subtype, token)) >> *(separator(';') >> append(m_parameter, out.params)),
               first, last, furthest);
}

// RFC 4412 3.1: a namespace and a priority, neither containing a dot.
constexpr auto nodot_char = token_char - ".";
bool r_value(Iterator& first, Iterator last, Furthest& furthest, ResourceValue& out) {
  return apply(named("a namespace", into(out.name_space, run<nodot_char>)) >> named("a dot and a priority", '.') >>
                   named("a priority", into(out.priority, run<nodot_char>)),
               first, last, furthest);
}

bool token_value(Iterator& first, Iterator last, Furthest& furthest, TokenValue& out) {
  return apply(named("a token", into(out.value, token)) >> params(out.params), first, last, furthest);
}

// X3 has no limit on recursion, so the depth is counted here.
constexpr auto ctext = vchar + blank - "()\\";
bool comment(Iterator& first, Iterator last, Furthest& furthest, const std::size_t& depth) {
  if (first == last || *first != '(') return false;
  static_assert(limits::nesting == 32);
  if (depth > limits::nesting) {
    furthest.note(last, "comments nested no deeper than the limit of 32");
    furthest.at = last;
    return false;
  }
  const std::size_t deeper = depth + 1;
  const auto content = *(run<ctext> | quoted_pair | utf8_non_ascii | call(comment, deeper));
  return apply('(' >> content >> named(") after the comment", ')'), first, last, furthest);
}

bool retry_after(Iterator& first, Iterator last, Furthest& furthest, TokenValue& out) {
  std::uint32_t seconds = 0;
  const std::size_t depth = 1;
  return apply(named("at most 4294967295 seconds", into(out.value, number<std::uint32_t>(seconds))) >>
                   -(sws >> call(comment, depth)) >> params(out.params),
               first, last, furthest);
}

// RFC 4028 4 and 5.
bool interval(Iterator& first, Iterator last, Furthest& furthest, Interval& out) {
  return apply(named("at most 4294967295 seconds", number<std::uint32_t>(out.seconds)) >> params(out.params), first,
               last, furthest);
}

// RFC 7315 5.6.
bool charging_vector(Iterator& first, Iterator last, Furthest& furthest, Params& out) {
  return apply(
      named("icid-value= first", &(word("icid-value") >> separator('='))) >> append(generic_param, out) >> params(out),
      first, last, furthest);
}

constexpr auto word_char = token_char + "()<>:\\\"/[]?{}";

auto one_of(std::string_view three_letter_names) {
  return then(run<alpha, 3, 3>, [three_letter_names](std::string_view name) {
    return three_letter_names.find(lower(name)) != std::string_view::npos;
  });
}

constexpr auto two_digits(std::uint64_t max) {
  return then(run<digit, 2, 2>, [max](std::string_view digits) { return to_number(digits, max).has_value(); });
}

constexpr auto text_char = vchar + blank + non_ascii - "\\";

}  // namespace

Result<NameAddr> parse_name_addr(std::string_view text) {
  return parse_as<NameAddr>(text, name_addr_with_params, after_params);
}

Result<NameAddr> parse_identity(std::string_view text) { return parse_as<NameAddr>(text, address<blank>); }
Result<Via> parse_via(std::string_view text) { return parse_as<Via>(text, via_parm, after_params); }
Result<CSeq> parse_cseq(std::string_view text) { return parse_as<CSeq>(text, cseq); }

Result<MediaType> parse_media_type(std::string_view text) {
  return parse_as<MediaType>(text, media_type, after_params);
}

Result<ResourceValue> parse_resource_value(std::string_view text) { return parse_as<ResourceValue>(text, r_value); }

Result<TokenValue> parse_token_value(std::string_view text) {
  return parse_as<TokenValue>(text, token_value, after_params);
}

Result<TokenValue> parse_retry_after(std::string_view text) {
  return parse_as<TokenValue>(text, retry_after, after_params);
}

Result<Interval> parse_interval(std::string_view text) { return parse_as<Interval>(text, interval, after_params); }

Result<Params> parse_charging_vector(std::string_view text) {
  return parse_as<Params>(text, charging_vector, after_params);
}

Result<std::uint32_t> parse_number(std::string_view text, std::uint32_t max) {
  if (const auto value = to_number(text, max)) return static_cast<std::uint32_t>(*value);
  return Error{"expected a number from 0 to " + std::to_string(max) + ", found \"" + printable(text, 32) + "\"", 0};
}

Failure check_token(std::string_view text) { return parse_all(text, named("a token", token)); }

Failure check_call_id(std::string_view text) {
  return parse_all(text, named("a word", run<word_char>) >> -('@' >> named("a word after @", run<word_char>)));
}

Failure check_date(std::string_view text) {
  const auto day = named("a weekday such as Mon", one_of("mon tue wed thu fri sat sun"));
  const auto month = named("a month such as Jan", one_of("jan feb mar apr may jun jul aug sep oct nov dec"));
  const auto date =
      named("a date such as \", 02 Jun 2026\"", ", " >> two_digits(31) >> ' ' >> month >> ' ' >> run<digit, 4, 4>);
  const auto time =
      named("a time such as 23:59:59", ' ' >> two_digits(23) >> ':' >> two_digits(59) >> ':' >> two_digits(59));
  return parse_all(text, day >> date >> time >> named("the time zone GMT", word(" GMT")));
}

Failure check_warning(std::string_view text) {
  std::string_view agent;
  std::uint16_t agent_port = 0;
  const auto hostport = call(host, agent) >> -(':' >> port(agent_port));
  return parse_all(text, named("a code of three digits and a space", run<digit, 3, 3> >> ' ') >>
                             named("an agent and a space", (hostport >> ' ') | (token >> ' ')) >> sws >>
                             named("a quoted text", quoted_string));
}

// RFC 3323 4.2.
Failure check_privacy(std::string_view text) {
  return parse_all(text, named("a privacy value", token) % separator(';'));
}

Failure check_text(std::string_view text) {
  return parse_all(text, *(run<text_char> | quoted_pair | '\\'), "text without control characters");
}

}  // namespace mayday::sip
