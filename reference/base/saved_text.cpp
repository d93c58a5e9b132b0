#include "mayday/reference/base/saved_text.hpp"

#include <boost/locale/utf.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday {
namespace {

Result<std::string> from_utf16(std::string_view bytes, bool big_endian) {
  namespace utf = boost::locale::utf;
  if (bytes.size() % 2 != 0) return Error{"the file is UTF-16 but has an odd number of bytes"};
  std::u16string units;
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    const auto high = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]);
    const auto low = static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
    units += static_cast<char16_t>(high << 8 | low);
  }
  std::string text;
  for (auto at = units.begin(); at != units.end();) {
    const auto offset = (at - units.begin()) * 2;
    const auto point = utf::utf_traits<char16_t>::decode(at, units.end());
    if (point == utf::illegal || point == utf::incomplete) {
      return Error{fmt::format("the file is UTF-16 but has half a surrogate pair at byte {}", offset)};
    }
    utf::utf_traits<char>::encode(point, std::back_inserter(text));
  }
  return text;
}

}  // namespace

Result<std::string> decode_saved_text(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return Error{"the file is UTF-32; save it as UTF-8 or UTF-16"};
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) return std::string(bytes.substr(3));
  if (bytes.starts_with("\xFF\xFE")) return from_utf16(bytes.substr(2), false);
  if (bytes.starts_with("\xFE\xFF")) return from_utf16(bytes.substr(2), true);
  // Every format read here starts with ASCII, so a zero in every other byte gives unmarked UTF-16 away.
  if (bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return from_utf16(bytes, false);
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) return from_utf16(bytes, true);
  return std::string(bytes);
}

std::string with_line_ends(std::string_view text, std::string_view line_end) {
  return replace_all(replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n"), "\n", line_end);
}

std::string describe(const Error& error, std::string_view name, std::string_view text) {
  if (!error.offset) return fmt::format("{}: {}", name, error.message);
  const auto before = text.substr(0, *error.offset);
  const auto line = before.substr(before.rfind('\n') + 1);
  const auto column = 1 + std::ranges::count_if(line, [](char c) { return (c & 0xC0) != 0x80; });
  return fmt::format("{}:{}:{}: {}", name, 1 + std::ranges::count(before, '\n'), column, error.message);
}

}  // namespace mayday
