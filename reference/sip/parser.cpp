#include "mayday/reference/sip/parser.hpp"

#include <bit>

#include <fmt/core.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/sip/field_names.hpp"
#include "mayday/reference/sip/rules.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {
namespace {

using namespace rules;

// RFC 3261 7.1 and 7.2. The Request-URI and the reason phrase are only delimited here.
constexpr auto uri_char = vchar + non_ascii;
constexpr auto line_char = ByteClass::range(0, 0xFF) - "\r\n";
// Any number of those. Most of a message is passed over by this, so it takes sixteen bytes at a time where it can.
constexpr Scan rest_of_line([](Iterator& first, Iterator last, Furthest& /*furthest*/) {
#ifdef __SSE2__
  for (; last - first >= 16; first += 16) {
    const auto bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(first));
    const auto ends =
        _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('\r')), _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')));
    if (const auto found = static_cast<unsigned>(_mm_movemask_epi8(ends)); found != 0) {
      first += std::countr_zero(found);
      return true;
    }
  }
#endif
  first = line_char.skip(first, last);
  return true;
});
constexpr auto crlf = x3::lit('\r') >> '\n';
constexpr auto sip_version = word("SIP/") >> run<digit> >> '.' >> run<digit>;

struct StartLine {
  std::string_view method;
  std::string_view uri;
  std::string_view version;
  int status = 0;
  std::string_view reason;
};

constexpr auto status_code = then(run<digit, 3, 3> >> !one<digit>, [](std::string_view digits, StartLine& out) {
  const auto status = to_number(digits, 699).value_or(0);
  if (status >= 100) out.status = static_cast<int>(status);
  return status >= 100;
});
constexpr auto status_line = named("the version SIP/2.0", into(&StartLine::version, sip_version)) >>
                             named("one space after the version", ' ') >>
                             named("a status code from 100 to 699", status_code) >>
                             named("one space after the status code", ' ') >> into(&StartLine::reason, rest_of_line);
constexpr auto request_line = named("a method", into(&StartLine::method, token)) >>
                              named("one space after the method", ' ') >>
                              named("a Request-URI after a single space", into(&StartLine::uri, run<uri_char>)) >>
                              named("one space after the Request-URI", ' ') >>
                              named("the version SIP/2.0 (a Request-URI cannot hold spaces)",
                                    into(&StartLine::version, sip_version));

// RFC 3261 7.3.1: a field goes on for as long as the next line starts with white space.
constexpr auto folded_line = one<line_char> >> rest_of_line >> *(crlf >> one<wsp> >> rest_of_line);
constexpr auto field_start = into(&Field::name, token) >> any<wsp> >> ':';

constexpr auto header_field = then(folded_line >> crlf, [](std::string_view matched, std::vector<Field>& fields) {
  if (fields.size() == limits::sip_fields) return false;
  Iterator at = matched.data();
  const Iterator end = at + matched.size() - 2;
  auto& field = fields.emplace_back();
  field.line = {at, end};
  Furthest unused;
  Filling<Field> state{unused, field};
  if (!apply(field_start, at, end, state)) field.name = {at, at};
  if (field.name.size() == 1) field.name = long_name(field.name);
  field.value = field.name.empty() ? field.line : trim({at, end});
  return true;
});
constexpr auto header_fields = *header_field;

}  // namespace

class MessageParser {
 public:
  explicit MessageParser(Parsed& parsed) : parsed_(parsed) {}

  void parse(std::string&& bytes) {
    auto rest = message().texts_.adopt(std::move(bytes));
    parsed_.source = rest;
    if (rest.size() > limits::sip_message) {
      note(513, rest.substr(limits::sip_message), {"the message is larger than the limit of 256 KiB"});
      rest = rest.substr(0, limits::sip_message);
    }
    while (rest.starts_with("\r\n")) rest.remove_prefix(2);
    const auto line = rest.substr(0, rest.find("\r\n"));
    start_line(line);
    rest.remove_prefix(std::min(rest.size(), line.size() + 2));

    const auto header = rest;
    // Such a line would become part of whichever field a proxy puts before it.
    if (!header.empty() && wsp.has(header.front())) {
      note(400, header, {"the first line of the header starts with white space, but has no field to continue"});
    }
    // Most lines are longer than this, and a transaction keeps its request for 64*T1.
    constexpr std::size_t short_line = 32;
    message().fields_.reserve(std::min<std::size_t>(header.size() / short_line + 1, 21));
    if (auto failure = parse_fields(rest, message().fields_)) {
      note(message().fields_.size() >= limits::sip_fields ? 513 : 400, header, *failure);
    } else {
      body(rest);
    }
  }

 private:
  Message& message() { return parsed_.message; }

  void note(int status, std::string_view part, Error error) {
    if (!parsed_.defect) parsed_.defect = Defect{status, parsed_.locate(part, std::move(error))};
  }

  void start_line(std::string_view line) {
    StartLine parts;
    const bool is_response = istarts_with(line, "SIP/");
    auto failure = is_response ? read_all<status_line>(line, parts, "CRLF at the end of the status line")
                               : read_all<request_line>(line, parts, "CRLF right after the version");
    message().method_ = parts.method;
    message().uri_ = parts.uri;
    message().status_ = is_response && parts.status == 0 ? -1 : parts.status;
    message().reason_ = parts.reason;
    const auto version = parts.version;
    if (failure) {
      failure->message = "start line: " + failure->message;
      note(400, line, *failure);
    } else if (!iequals(version, "SIP/2.0")) {
      note(505, version, {fmt::format("start line: the version is {}, not SIP/2.0", printable(version, 32))});
    }
  }

  // RFC 3261 18.3.
  void body(std::string_view rest) {
    message().body_ = rest;
    const auto length = content_length(message().fields_, parsed_.source.data());
    if (!length) {
      note(400, parsed_.source, length.error());
    } else if (const auto size = length->value_or(rest.size()); size > rest.size()) {
      note(400, message().first("Content-Length"),
           {fmt::format("Content-Length is {}, but the body has only {} bytes", size, rest.size())});
    } else if (size < rest.size() && machines::step(req::rfc3261_18_3::datagram)) {
      message().body_ = rest.substr(0, size);
      parsed_.excess = rest.size() - size;
    }
  }

  Parsed& parsed_;
};

Error Parsed::locate(std::string_view part, Error error) const {
  const std::less_equal<> not_after;
  const bool inside = not_after(source.data(), part.data()) && not_after(part.data(), source.data() + source.size());
  error.offset = inside ? std::optional(error.offset.value_or(0) + (part.data() - source.data())) : std::nullopt;
  return error;
}

Parsed parse_message(std::string bytes) {
  Parsed parsed;
  MessageParser(parsed).parse(std::move(bytes));
  return parsed;
}

Failure parse_fields(std::string_view& text, std::vector<Field>& fields) {
  Furthest unused;
  Iterator at = text.data();
  const Iterator last = at + text.size();
  fill<header_fields>(at, last, unused, fields);
  if (apply("\r\n", at, last, unused)) {
    text = {at, last};
    return {};
  }
  if (fields.size() == limits::sip_fields) {
    return Error{fmt::format("there are more header fields than the limit of {}", limits::sip_fields),
                 at - text.data()};
  }
  apply(folded_line, at, last, unused);
  if (at == last) return Error{"the message ends before the empty line that closes its header", at - text.data()};
  return Error{"a line of the header ends in a lone CR or LF, not in CRLF", at - text.data()};
}

Result<std::optional<std::size_t>> content_length(const std::vector<Field>& fields, const char* origin) {
  std::optional<std::size_t> length;
  for (const auto& field : fields) {
    if (!iequals(field.name, "Content-Length")) continue;
    const auto value = to_number(field.value, UINT32_MAX);
    if (!value)
      return Error{"Content-Length: " + parse_number(field.value).error().message, field.value.data() - origin};
    if (length) return Error{"Content-Length may stand only once", field.line.data() - origin};
    length = *value;
  }
  return length;
}

}  // namespace mayday::sip
