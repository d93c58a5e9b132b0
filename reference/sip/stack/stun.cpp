#include "mayday/reference/sip/stack/stun.hpp"

namespace mayday::sip {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t header_size = 20;

std::string two_bytes(std::size_t value) { return {static_cast<char>(value >> 8), static_cast<char>(value)}; }

}  // namespace

// RFC 5389 6 and 15.2.
std::optional<std::string> answer_stun(std::string_view datagram, const Address& source) {
  if (datagram.size() < header_size || !datagram.starts_with("\x00\x01"sv) ||
      datagram.substr(2, 2) != two_bytes(datagram.size() - header_size) ||
      datagram.substr(4, 4) != "\x21\x12\xA4\x42") {
    return std::nullopt;
  }
  const auto cookie_and_id = datagram.substr(4, 16);
  const auto masked = [&](std::string bytes) {
    for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(bytes[i] ^ cookie_and_id[i]);
    return bytes;
  };
  const auto mapped = two_bytes(source.is_v6() ? 2 : 1) + masked(two_bytes(source.port)) + masked(ip_bytes(source));
  const auto attribute = two_bytes(0x0020) + two_bytes(mapped.size()) + mapped;
  return two_bytes(0x0101) + two_bytes(attribute.size()) + std::string(cookie_and_id) + attribute;
}

}  // namespace mayday::sip
