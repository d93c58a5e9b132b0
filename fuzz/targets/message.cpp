// One SIP datagram: the tolerant parser, editing, and the strict decoder.

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/decode.hpp"
#include "mayday/reference/sip/envelope.hpp"
#include "mayday/reference/sip/typed_message.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

void require_same_when_parsed(const sip::Message& message) {
  const auto text = message.text();
  const auto again = sip::parse_message(text);
  require(!again.defect && again.excess == 0, "a printed message parses", text);
  require(again.message.start_line() == message.start_line(), "the start line survives", text);
  require(again.message.body() == message.body(), "the body survives", text);
  require(std::ranges::equal(again.message.fields(), message.fields(), {}, &sip::Field::line, &sip::Field::line),
          "the fields survive", text);
}

void check_editing(const sip::Message& message) {
  auto edited = message;
  edited.prepend("Route", "<sip:edit.example;lr>");
  if (edited.fields().size() <= limits::sip_fields) require_same_when_parsed(edited);
  require(edited.first("Route") == "<sip:edit.example;lr>", "a prepended value comes first");
  edited.remove_first("Route");
  require(edited.text() == message.text(), "removing a prepended value gives the message back");
}

void check_decoding(std::string_view input, const sip::Parsed& parsed) {
  const auto header = sip::parse_typed_header(parsed);
  if (!header) require_sound(header.error(), input);
  auto decoded = sip::decode(input);
  if (!decoded) {
    require_sound(decoded.error(), input);
    return;
  }
  require(bool(header), "the typed header takes what the strict decoder takes", header ? "" : header.error().message);
  sip::Envelope envelope;
  require(!sip::read_envelope(parsed, envelope), "a proxy takes what the strict decoder takes");
  auto again = sip::decode(parsed.message.text());
  require(bool(again), "a printed message decodes");
  // Warnings tell of bytes that are not printed, and of places.
  decoded->erase("warnings");
  again->erase("warnings");
  require(*again == *decoded, "a printed message decodes to the same");
  if (!parsed.message.is_request()) return;
  const auto response = sip::make_response(parsed.message, 480, "t").text();
  require(bool(sip::decode(response)), "the response to a well-formed request is well-formed", response);
}

void check(std::string_view input) {
  const auto parsed = sip::parse_message(std::string(input));
  if (parsed.defect) {
    require_sound(parsed.defect->error, input);
  } else {
    require_same_when_parsed(parsed.message);
    check_editing(parsed.message);
  }
  check_decoding(input, parsed);
  const auto restored = sip::restore_line_ends(input);
  const auto lines = with_line_ends(input, "\n");
  if (with_line_ends(restored, "\n") == lines) return;
  require(!lines.ends_with('\n') && with_line_ends(restored, "\n") == lines + '\n', "restoring changes only line ends");
  const auto length = to_number(sip::parse_message(restored).message.first("Content-Length"), restored.size());
  require(length == restored.size() - restored.find("\r\n\r\n") - 4,
          "a last line end is added only if Content-Length counts it");
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
