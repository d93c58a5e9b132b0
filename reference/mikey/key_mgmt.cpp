#include "mayday/reference/mikey/key_mgmt.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::mikey {
namespace {

constexpr std::string_view attribute = "a=key-mgmt:";
constexpr std::string_view protocol = "mikey ";

bool is_key_mgmt(const sdp::Attribute& one) { return one.name == "key-mgmt"; }

}  // namespace

std::string key_mgmt_line(const Message& message) {
  return fmt::format("{}{}{}\r\n", attribute, protocol, octets::to_base64(message.bytes()));
}

std::optional<std::string_view> key_mgmt_of(const sdp::Session& session, const sdp::Media& media) {
  for (const auto& one : std::ranges::any_of(media.attributes, is_key_mgmt) ? media.attributes : session.attributes) {
    const auto value = trim(one.value.value_or(""));
    if (is_key_mgmt(one) && value.starts_with(protocol)) return value.substr(protocol.size());
  }
  return std::nullopt;
}

std::string without_key_mgmt(std::string_view sdp) {
  std::string rest;
  while (!sdp.empty()) {
    const auto line = sdp.substr(0, std::min(sdp.find('\n'), sdp.size() - 1) + 1);
    if (!istarts_with(line, attribute)) rest += line;
    sdp.remove_prefix(line.size());
  }
  return rest;
}

Result<Message> parse_base64(std::string_view text) {
  auto rest = trim(text);
  for (const auto prefix : {attribute, protocol}) {
    if (rest.starts_with(prefix)) rest = trim(rest.substr(prefix.size()));
  }
  if (rest.empty()) return Error{"expected a MIKEY message in base64, but there is nothing"};
  const auto bytes = octets::from_base64(rest);
  if (!bytes) {
    const auto stray =
        rest.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/= \t\r\n");
    if (stray != std::string_view::npos) return Error{"expected base64", rest.data() + stray - text.data()};
    return Error{"the base64 is cut short or wrongly padded"};
  }
  auto message = Message::parse(*bytes);
  if (message || !message.error().offset) return message;
  return Error{fmt::format("at octet {} of the MIKEY message: {}", *message.error().offset, message.error().message)};
}

}  // namespace mayday::mikey
