#include "mayday/reference/sip/parser.hpp"

#include <fmt/core.h>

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
// Any bytes but CR and LF. Most of a message is passed over by this, so it leaves the search to memchr.
constexpr Scan rest_of_line([](Iterator& first, Iterator last, Furthest& /*furthest*/) {
  std::string_view line(first, last);
  line = line.substr(0, line.find('\r'));
  first += std::min(line.size(), line.find('\n'));
  return true;
});
constexpr auto crlf = x3::lit('\r') >> '\n';
constexpr auto line_char = ByteClass::range(0, 0xFF) - "\r\n";
constexpr auto sip_version = word("SIP/") >> run<digit> >> '.' >> run<digit>;

// RFC 3261 7.3.1: a field goes on for as long as the next line starts with white space.
constexpr auto folded_line = one<line_char> >> rest_of_line >> *(crlf >> one<wsp> >> rest_of_line);
constexpr auto field_name = token >> &(any<wsp> >> ':');

Field make_field(std::string_view line) {
  Furthest unused;
  Iterator at = line.data();
  if (!apply(field_name, at, line.data() + line.size(), unused)) return {line.substr(0, 0), line, line};
  return {long_name({line.data(), at}), trim({std::find(at, line.end(), ':') + 1, line.end()}), line};
}

}  // namespace

class MessageParser {
 public:
  explicit MessageParser(std::string bytes) { parsed_.source = message().texts_.adopt(std::move(bytes)); }

  Parsed parse() && {
    auto rest = parsed_.source;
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
    return std::move(parsed_);
  }

 private:
  Message& message() { return parsed_.message; }

  void note(int status, std::string_view part, Error error) {
    if (!parsed_.defect) parsed_.defect = Defect{status, parsed_.locate(part, std::move(error))};
  }

  void start_line(std::string_view line) {
    std::string_view version;
    const auto named_version = named("the version SIP/2.0", into(version, sip_version));
    Failure failure;
    if (istarts_with(line, "SIP/")) {
      message().status_ = -1;
      const auto code = then(run<digit, 3, 3> >> !one<digit>, [&](std::string_view digits) {
        message().status_ = static_cast<int>(to_number(digits, 699).value_or(0));
        if (message().status_ < 100) message().status_ = -1;
        return message().status_ > 0;
      });
      failure = parse_all(line,
                          named_version >> named("one space after the version", ' ') >>
                              named("a status code from 100 to 699", code) >>
                              named("one space after the status code", ' ') >> into(message().reason_, rest_of_line),
                          "CRLF at the end of the status line");
    } else {
      failure =
          parse_all(line,
                    named("a method", into(message().method_, token)) >> named("one space after the method", ' ') >>
                        named("a Request-URI after a single space", into(message().uri_, run<uri_char>)) >>
                        named("one space after the Request-URI", ' ') >>
                        named("the version SIP/2.0 (a Request-URI cannot hold spaces)", into(version, sip_version)),
                    "CRLF right after the version");
    }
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

  Parsed parsed_;
};

Error Parsed::locate(std::string_view part, Error error) const {
  const std::less_equal<> not_after;
  const bool inside = not_after(source.data(), part.data()) && not_after(part.data(), source.data() + source.size());
  error.offset = inside ? std::optional(error.offset.value_or(0) + (part.data() - source.data())) : std::nullopt;
  return error;
}

Parsed parse_message(std::string bytes) { return MessageParser(std::move(bytes)).parse(); }

Failure parse_fields(std::string_view& text, std::vector<Field>& fields) {
  Furthest unused;
  Iterator at = text.data();
  const Iterator last = at + text.size();
  std::string_view line;
  const auto field = then(into(line, folded_line) >> crlf, [&](auto) {
    if (fields.size() == limits::sip_fields) return false;
    fields.push_back(make_field(line));
    return true;
  });
  apply(*field, at, last, unused);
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
    const auto value = parse_number(field.value);
    if (!value) return Error{"Content-Length: " + value.error().message, field.value.data() - origin};
    if (length) return Error{"Content-Length may stand only once", field.line.data() - origin};
    length = *value;
  }
  return length;
}

}  // namespace mayday::sip
