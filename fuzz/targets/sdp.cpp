// A session description: the strict grammar, and the tolerant search for media.

#include "mayday/reference/sdp/decode.hpp"
#include "mayday/reference/sdp/session.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using namespace sdp;

std::string print(const Connection& c) { return fmt::format("{} {} {}\r\n", c.network, c.address_type, c.address); }
std::string print(const Bandwidth& b) { return fmt::format("{}:{}\r\n", b.type, b.value); }
std::string print(const Timing& t) { return fmt::format("{} {}\r\n", t.start, t.stop); }
std::string print(const Attribute& a) {
  return fmt::format("{}{}{}\r\n", a.name, a.value ? ":" : "", a.value.value_or(""));
}
std::string print(const Media& media);

template <class T>
std::string lines(const char* type, const std::vector<T>& items) {
  std::string text;
  for (const auto& item : items) text += type + print(item);
  return text;
}

std::string print(const Media& media) {
  auto text = fmt::format("{} {} {}", media.type, media.port, media.protocol);
  for (const auto format : media.formats) text.append(" ").append(format);
  return text + "\r\n" + lines("c=", media.connections) + lines("b=", media.bandwidths) + lines("a=", media.attributes);
}

std::string print(const Session& session) {
  const auto& origin = session.origin;
  return fmt::format("v=0\r\no={} {} {} {}s={}\r\n", origin.username, origin.session_id, origin.session_version,
                     print(origin.source), session.name) +
         (session.connection ? "c=" + print(*session.connection) : "") + lines("b=", session.bandwidths) +
         lines("t=", session.times) + lines("a=", session.attributes) + lines("m=", session.media);
}

void check(std::string_view input) {
  const auto found = find_media(input);
  const auto session = parse_session(input);
  if (!session) {
    require_sound(session.error(), input);
    return;
  }
  const auto text = print(*session);
  const auto again = decode(text);
  require(again && *again == *decode(input), "a printed description decodes to the same", text);

  auto expected = session->media;
  for (auto& media : expected) {
    if (media.connections.empty()) media.connections = {*session->connection};
    media.bandwidths.clear();
    media.attributes.clear();
  }
  require(lines("m=", found) == lines("m=", expected), "the tolerant search agrees with the grammar");
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
