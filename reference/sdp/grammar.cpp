#include "mayday/reference/base/grammar.hpp"

#include "mayday/reference/sdp/session.hpp"

// RFC 4566 9.
namespace mayday::sdp {
namespace {

using namespace grammar;

constexpr auto token_char = vchar - "\"(),/:;<=>?@[\\]";
constexpr auto byte_char = ByteClass::range(1, 0xFF) - "\r\n";
constexpr auto non_ws_char = vchar + non_ascii;
constexpr auto pos_digit = ByteClass::range('1', '9');
constexpr auto time_unit = ByteClass("dhms");

constexpr auto token = run<token_char>;
constexpr auto byte_string = named("text", run<byte_char>);
constexpr auto space = named("a space and another item", ' ');
// RFC 4566 5 asks parsers to take a lone LF as well.
constexpr auto line_end = named("the end of the line", x3::lit("\r\n") | '\n' | x3::eoi);
constexpr auto time = named("0 or an NTP time of ten digits or more", (one<pos_digit> >> run<digit, 9>) | '0');
constexpr auto typed_time = named("a time", run<digit> >> -one<time_unit>);

constexpr auto line(char type, auto content) { return x3::lit(type) >> '=' >> content >> line_end; }

bool connection(Iterator& first, Iterator last, Furthest& furthest, Connection& out) {
  return apply(named("a network type", into(out.network, token)) >> space >>
                   named("an address type", into(out.address_type, token)) >> space >>
                   named("an address", into(out.address, run<non_ws_char>)),
               first, last, furthest);
}

bool origin(Iterator& first, Iterator last, Furthest& furthest, Origin& out) {
  return apply(named("a user name", into(out.username, run<non_ws_char>)) >> space >>
                   named("a numeric session id", into(out.session_id, run<digit>)) >> space >>
                   named("a numeric session version", into(out.session_version, run<digit>)) >> space >>
                   call(connection, out.source),
               first, last, furthest);
}

bool bandwidth(Iterator& first, Iterator last, Furthest& furthest, Bandwidth& out) {
  return apply(named("a bandwidth type and a colon", into(out.type, token) >> ':') >>
                   named("a bandwidth", number<std::uint64_t>(out.value)),
               first, last, furthest);
}

bool timing(Iterator& first, Iterator last, Furthest& furthest, Timing& out) {
  return apply(into(out.start, time) >> space >> into(out.stop, time), first, last, furthest);
}

bool attribute(Iterator& first, Iterator last, Furthest& furthest, Attribute& out) {
  return apply(named("an attribute name", into(out.name, token)) >> -(':' >> into(out.value, byte_string)), first, last,
               furthest);
}

bool media_field(Iterator& first, Iterator last, Furthest& furthest, Media& out) {
  const auto format = named("a media format", then(token, [&](auto name) { out.formats.push_back(name); }));
  return apply(named("a media type", into(out.type, token)) >> space >>
                   named("a port from 0 to 65535", number<std::uint16_t>(out.port)) >>
                   -('/' >> named("a number of ports", one<pos_digit> >> any<digit>)) >> space >>
                   named("a protocol", into(out.protocol, token % '/')) >> space >> format % ' ',
               first, last, furthest);
}

bool media_description(Iterator& first, Iterator last, Furthest& furthest, Media& out) {
  return apply(line('m', call(media_field, out)) >> -line('i', byte_string) >>
                   *line('c', append(connection, out.connections)) >> *line('b', append(bandwidth, out.bandwidths)) >>
                   -line('k', byte_string) >> *line('a', append(attribute, out.attributes)),
               first, last, furthest);
}

bool session_description(Iterator& first, Iterator last, Furthest& furthest, Session& out) {
  Connection shared;
  const auto repeat = &one<pos_digit> >> typed_time >> space >> typed_time >> +(space >> typed_time);
  const auto zone = (time >> space >> -x3::lit('-') >> typed_time) % ' ';
  const auto time_fields = named("a t= line", line('t', append(timing, out.times))) >>
                           *(line('r', repeat) | line('t', append(timing, out.times)));
  return apply(named("the line v=0", line('v', '0')) >> named("an o= line", line('o', call(origin, out.origin))) >>
                   named("an s= line", line('s', into(out.name, byte_string))) >> -line('i', byte_string) >>
                   -line('u', byte_string) >> *line('e', byte_string) >> *line('p', byte_string) >>
                   -then(line('c', call(connection, shared)), [&](auto) { out.connection = shared; }) >>
                   *line('b', append(bandwidth, out.bandwidths)) >> time_fields >> -line('z', zone) >>
                   -line('k', byte_string) >> *line('a', append(attribute, out.attributes)) >>
                   *append(media_description, out.media),
               first, last, furthest);
}

}  // namespace

Result<Session> parse_session(std::string_view text) {
  auto session = parse_as<Session>(text, session_description, "a line that may come here in the order of RFC 4566 5");
  if (!session || session->connection) return session;
  for (const auto& media : session->media) {
    if (media.connections.empty()) {
      return Error{"the media needs a c= line, since the session has none", media.type.data() - text.data()};
    }
  }
  return session;
}

std::vector<Media> find_media(std::string_view text) {
  std::vector<Media> found;
  std::vector<Connection> shared;
  std::vector<Connection> ignored;
  auto* connections = &shared;
  for (const auto raw : split(text, '\n')) {
    const auto content = trim(raw);
    if (content.starts_with("m=")) {
      const auto media = parse_as<Media>(content.substr(2), media_field);
      connections = media ? &found.emplace_back(*media).connections : &ignored;
    } else if (content.starts_with("c=")) {
      if (const auto one_more = parse_as<Connection>(content.substr(2), connection)) connections->push_back(*one_more);
    }
  }
  for (auto& media : found) {
    if (media.connections.empty() && !shared.empty()) media.connections = {shared.front()};
  }
  return found;
}

}  // namespace mayday::sdp
