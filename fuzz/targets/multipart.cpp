// A body. The first line of the input is the value of its Content-Type.

#include "mayday/reference/sip/multipart.hpp"

#include "mayday/reference/base/limits.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using sip::Body;

sip::Message carrying(std::string_view type, std::string_view body) {
  auto message = sip::Message::request("MESSAGE", "urn:service:sos");
  message.set_body(type, body);
  return message;
}

void check_layout(const Body& body, std::size_t depth) {
  require(depth <= limits::nesting, "parts are nested within the limit");
  auto rest = body.content;
  for (const auto& part : body.parts) {
    for (const auto& field : part.fields) require(lies_within(field.line, rest), "a part's fields lie in its parent");
    require(lies_within(part.content, rest), "parts lie in their parent, in order and apart");
    if (!part.content.empty()) rest.remove_prefix(part.content.data() + part.content.size() - rest.data());
    check_layout(part, depth + 1);
  }
}

bool same(const Body& a, const Body& b) {
  return a.type == b.type && a.content == b.content &&
         std::ranges::equal(a.fields, b.fields, {}, &sip::Field::line, &sip::Field::line) &&
         std::ranges::equal(a.parts, b.parts, same);
}

void check_repacking(const Body& body) {
  std::string boundary = "repacked";
  for (int n = 0; body.content.find(boundary) != std::string_view::npos; ++n) boundary = fmt::format("repacked{}", n);
  std::string text;
  for (const auto& part : body.parts) {
    text += "--" + boundary + "\r\n";
    for (const auto& field : part.fields) text.append(field.line).append("\r\n");
    text.append("\r\n").append(part.content).append("\r\n");
  }
  const auto message = carrying("multipart/mixed;boundary=" + boundary, text + "--" + boundary + "--");
  const auto again = sip::parse_body(message);
  require(again && std::ranges::equal(again->parts, body.parts, same), "parts survive another boundary", text);
}

void check(std::string_view input) {
  const auto end = input.find("\r\n");
  if (end == std::string_view::npos) return;
  const auto message = carrying(input.substr(0, end), input.substr(end + 2));
  const auto body = sip::parse_body(message);
  if (!body) {
    require_sound(body.error(), message.body());
    return;
  }
  check_layout(*body, 0);
  if (!body->parts.empty()) check_repacking(*body);
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
