#include "mayday/conformance/run/inert.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

// Unicode's Bidi_Control characters, the line and paragraph separators, the characters without width around them, and
// the two that XML forbids.
bool is_invisible(unsigned code) {
  return code == 0x061C || (code >= 0x200B && code <= 0x200F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2060 && code <= 0x206F) || code == 0xFEFF || code >= 0xFFFE;
}

// Of a well-formed character of two or three bytes.
unsigned code_point(std::string_view character) {
  unsigned code = static_cast<unsigned char>(character.front()) & (0x7FU >> character.size());
  for (const char next : character.substr(1)) code = code << 6U | (static_cast<unsigned char>(next) & 0x3FU);
  return code;
}

}  // namespace

std::string escape_invisible(std::string_view text) {
  std::string escaped;
  escaped.reserve(text.size());
  while (!text.empty()) {
    const auto length = static_cast<unsigned char>(text.front()) < 0x80 ? 1 : utf8_length(text);
    const auto character = text.substr(0, std::max<std::size_t>(length, 1));
    if ((length == 2 || length == 3) && is_invisible(code_point(character))) {
      escaped += fmt::format("\\u{:04x}", code_point(character));
    } else {
      escaped += character;
    }
    text.remove_prefix(character.size());
  }
  return escaped;
}

std::string inert(std::string_view bytes, std::size_t limit) { return escape_invisible(printable(bytes, limit)); }

// SIP and HTTP start with text, whatever their bodies hold. TLS, ULP, RTP and the relay's frames do not.
bool is_binary(std::string_view bytes) {
  return std::ranges::any_of(bytes.substr(0, 4),
                             [](unsigned char c) { return c >= 0x7F || (c < 0x20 && c != '\r' && c != '\n'); });
}

std::string hex_dump(std::string_view bytes) {
  constexpr std::size_t width = 16;
  std::string dump;
  for (std::size_t offset = 0; offset < bytes.size(); offset += width) {
    std::string hex;
    std::string ascii;
    for (const char c : bytes.substr(offset, width)) {
      hex += to_hex({&c, 1}) + ' ';
      ascii += c >= ' ' && c <= '~' ? c : '.';
    }
    dump += fmt::format("{:04x}  {:{}} {}\n", offset, hex, 3 * width, ascii);
  }
  return dump;
}

}  // namespace mayday::conformance
