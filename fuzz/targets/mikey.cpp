// An I_MESSAGE, as octets and as base64, and an SRTP packet.

#include "mayday/reference/mikey/decode.hpp"
#include "mayday/reference/mikey/key.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

void check_message(std::string_view input) {
  const auto message = mikey::Message::parse(input);
  if (!message) return require_sound(message.error(), input);
  require(message->bytes() == input, "a message is written as it was read, so the signature covers what was parsed");
  const auto line = mikey::key_mgmt_line(*message);
  require(*mikey::parse_base64(line) == *message && mikey::decode(line), "a message survives SDP", line);
}

void check_packet(std::string_view input) {
  static const auto master = mikey::Key{octets::Secret(std::string(16, 'k')), 0x1000'0001, "rand"}.srtp_master(0);
  if (!srtp::is_rtp(input)) return;
  if (const auto packet = srtp::Packet::parse(input))
    require(packet->payload.size() + 12 <= input.size(), "a payload lies within its packet");
  srtp::Stream receiver(master, srtp::Stream::Direction::inbound);
  require(!receiver.unprotect(input), "a packet without the key is refused");
  if (const auto sent = srtp::Stream(master, srtp::Stream::Direction::outbound).protect(input)) {
    const auto received = receiver.unprotect(*sent);
    require(received && *received == input, "a protected packet comes back as it was");
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  mayday::fuzz::check_message(input);
  mayday::fuzz::check_packet(input);
  if (const auto decoded = mayday::mikey::decode(input); !decoded) mayday::fuzz::require_sound(decoded.error(), input);
  return 0;
}
