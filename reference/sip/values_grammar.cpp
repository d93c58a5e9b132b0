#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/sip/in_place.hpp"
#include "mayday/reference/sip/rules.hpp"
#include "mayday/reference/sip/values.hpp"

// RFC 3261 25.1, unless another document is named.
namespace mayday::sip {
namespace {

using namespace rules;

constexpr auto* after_params = "a semicolon or the end of the value";

// Only Via's received holds an IPv6 address without brackets.
constexpr auto bare_ipv6 =
    then(match(ipv6_address), [](std::string_view /*address*/, Param& out) { return iequals(out.name, "received"); });
constexpr auto gen_value = (token >> !x3::lit(':')) | quoted_string | bare_ipv6 | token | match(host);
constexpr auto generic_param = named("a parameter name", into(&Param::name, token)) >>
                               -(separator('=') >> named("a parameter value", into(&Param::value, gen_value)));
constexpr auto generic_params = *(separator(';') >> append<Param>(generic_param));

template <class T>
constexpr auto params = x3::eoi | call(fill<generic_params, Params>, &T::params);

/// A URI that ends at the first of `Delimiter`.
template <const ByteClass& Delimiter>
bool uri_until(Iterator& first, Iterator last, Furthest& furthest, Uri& out) {
  static constexpr auto inside = ByteClass::range(0, 0xFF) - Delimiter;
  return uri(first, inside.skip(first, last), furthest, out);
}

// A name such as Jörg needs quotes. A call is not refused for the lack of them; the strict decoder does refuse.
constexpr auto name_char = token_char + non_ascii;
// RFC 3261 20: a URI with a comma, semicolon or question mark has to stand in angle brackets.
constexpr auto bare_end = blank + ",;?";

constexpr auto opening_bracket =
    then(named("< after the display name, which needs quotes unless it is made of tokens", '<'),
         [](std::string_view /*bracket*/, NameAddr& out) { out.bracketed = true; });
constexpr auto name_addr = -into(&NameAddr::display_name, quoted_string | run<name_char> % lws) >> sws >>
                           opening_bracket >> call(uri, &NameAddr::uri) >> named("> after the URI", '>');

template <const ByteClass& BareEnd>
constexpr auto addr_spec = call(uri_until<BareEnd>, &NameAddr::uri) >>
                           named("angle brackets around a URI that has header fields", !x3::lit('?'));

template <const ByteClass& BareEnd>
constexpr Scan address([](Iterator& first, Iterator last, Filling<NameAddr>& state) {
  if (apply(name_addr, first, last, state)) return true;
  if (state.out.bracketed) return false;
  state.out.display_name = {};
  if (apply(&(token >> ':'), first, last, state)) state.furthest = {};  // No display name was meant.
  return apply(addr_spec<BareEnd>, first, last, state);
});

constexpr auto name_addr_with_params = address<bare_end> >> params<NameAddr>;

constexpr auto slash = named("/ in the protocol", separator('/'));
constexpr auto sent_protocol = named("a protocol such as SIP/2.0/UDP", into(&Via::protocol, token)) >> slash >>
                               named("a protocol version", into(&Via::version, token)) >> slash >>
                               named("a transport", into(&Via::transport, token));
constexpr auto sent_by = call(host, &Via::host) >> -(separator(':') >> port(&Via::port));
constexpr auto via_parm = sent_protocol >> named("a space and the sender's address", lws) >> sent_by >> params<Via>;

constexpr auto cseq = named("a sequence number of at most 4294967295", number<std::uint32_t>(&CSeq::number)) >>
                      named("a space and a method", lws >> into(&CSeq::method, token));

constexpr auto m_parameter = named("a parameter name", into(&Param::name, token)) >>
                             named("= and a value", separator('=')) >>
                             named("a parameter value", into(&Param::value, token | quoted_string));
constexpr auto media_type = named("a media type", into(&MediaType::type, token)) >>
                            named("/ and a subtype", separator('/')) >>
                            named("a subtype", into(&MediaType::subtype, token)) >>
                            within(&MediaType::params, *(separator(';') >> append<Param>(m_parameter)));

// RFC 4412 3.1: a namespace and a priority, neither containing a dot.
constexpr auto nodot_char = token_char - ".";
constexpr auto r_value = named("a namespace", into(&ResourceValue::name_space, run<nodot_char>)) >>
                         named("a dot and a priority", '.') >>
                         named("a priority", into(&ResourceValue::priority, run<nodot_char>));

constexpr auto token_value = named("a token", into(&TokenValue::value, token)) >> params<TokenValue>;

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

constexpr std::size_t outermost = 1;
constexpr auto delta_seconds =
    then(run<digit>, [](std::string_view digits) { return to_number(digits, UINT32_MAX).has_value(); });
constexpr auto retry_after = named("at most 4294967295 seconds", into(&TokenValue::value, delta_seconds)) >>
                             -(sws >> call(comment, outermost)) >> params<TokenValue>;

// RFC 4028 4 and 5.
constexpr auto interval =
    named("at most 4294967295 seconds", number<std::uint32_t>(&Interval::seconds)) >> params<Interval>;

// RFC 7315 5.6.
constexpr auto charging_vector = named("icid-value= first", &(word("icid-value") >> separator('='))) >>
                                 append<Param>(generic_param) >> call(fill<generic_params, Params>);

constexpr auto lone_token = named("a token", token);

constexpr auto word_char = token_char + "()<>:\\\"/[]?{}";
constexpr auto callid = named("a word", run<word_char>) >> -('@' >> named("a word after @", run<word_char>));

auto one_of(std::string_view three_letter_names) {
  return then(run<alpha, 3, 3>, [three_letter_names](std::string_view name) {
    return three_letter_names.find(lower(name)) != std::string_view::npos;
  });
}

constexpr auto two_digits(std::uint64_t max) {
  return then(run<digit, 2, 2>, [max](std::string_view digits) { return to_number(digits, max).has_value(); });
}

constexpr auto text_char = vchar + blank + non_ascii - "\\";
constexpr auto plain_text = *(run<text_char> | quoted_pair | '\\');

}  // namespace

Failure read_name_addr(std::string_view text, NameAddr& out) {
  return read_all<name_addr_with_params>(text, out, after_params);
}

Failure read_identity(std::string_view text, NameAddr& out) { return read_all<address<blank>>(text, out); }
Failure read_via(std::string_view text, Via& out) { return read_all<via_parm>(text, out, after_params); }

Failure read_number(std::string_view text, std::uint32_t& out) {
  const auto value = to_number(text, UINT32_MAX);
  if (!value) return parse_number(text).error();
  out = static_cast<std::uint32_t>(*value);
  return {};
}

Failure read_cseq(std::string_view text, CSeq& out) { return read_all<cseq>(text, out); }

Failure read_media_type(std::string_view text, MediaType& out) { return read_all<media_type>(text, out, after_params); }

Result<NameAddr> parse_name_addr(std::string_view text) {
  return read_new<NameAddr>([&](NameAddr& out) { return read_name_addr(text, out); });
}

Result<NameAddr> parse_identity(std::string_view text) {
  return read_new<NameAddr>([&](NameAddr& out) { return read_identity(text, out); });
}

Result<Via> parse_via(std::string_view text) {
  return read_new<Via>([&](Via& out) { return read_via(text, out); });
}

Result<CSeq> parse_cseq(std::string_view text) {
  return read_new<CSeq>([&](CSeq& out) { return read_cseq(text, out); });
}

Result<MediaType> parse_media_type(std::string_view text) {
  return read_new<MediaType>([&](MediaType& out) { return read_media_type(text, out); });
}

Result<ResourceValue> parse_resource_value(std::string_view text) { return parse_as<ResourceValue, r_value>(text); }

Result<TokenValue> parse_token_value(std::string_view text) {
  return parse_as<TokenValue, token_value>(text, after_params);
}

Result<TokenValue> parse_retry_after(std::string_view text) {
  return parse_as<TokenValue, retry_after>(text, after_params);
}

Result<Interval> parse_interval(std::string_view text) { return parse_as<Interval, interval>(text, after_params); }

Result<Params> parse_charging_vector(std::string_view text) {
  return parse_as<Params, charging_vector>(text, after_params);
}

Result<std::uint32_t> parse_number(std::string_view text, std::uint32_t max) {
  if (const auto value = to_number(text, max)) return static_cast<std::uint32_t>(*value);
  return Error{"expected a number from 0 to " + std::to_string(max) + ", found \"" + printable(text, 32) + "\"", 0};
}

Failure check_token(std::string_view text) { return check_all<lone_token>(text); }
Failure check_call_id(std::string_view text) { return check_all<callid>(text); }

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
  std::uint16_t agent_port = 0;
  const auto hostport = match(host) >> -(':' >> port(agent_port));
  return parse_all(text, named("a code of three digits and a space", run<digit, 3, 3> >> ' ') >>
                             named("an agent and a space", (hostport >> ' ') | (token >> ' ')) >> sws >>
                             named("a quoted text", quoted_string));
}

// RFC 3323 4.2.
Failure check_privacy(std::string_view text) {
  return parse_all(text, named("a privacy value", token) % separator(';'));
}

Failure check_text(std::string_view text) { return check_all<plain_text>(text, "text without control characters"); }

}  // namespace mayday::sip
