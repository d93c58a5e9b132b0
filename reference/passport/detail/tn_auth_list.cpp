#include "mayday/reference/passport/detail/tn_auth_list.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/party.hpp"

namespace mayday::passport {
namespace {

// The module in RFC 8226 A has explicit tags.
enum class Tag : std::uint8_t { integer = 2, ia5_string = 0x16, sequence = 0x30, spc = 0xA0, range = 0xA1, one = 0xA2 };

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

/// Takes the next element off `der` if it has this tag, and gives its content.
std::optional<std::string_view> take(std::string_view& der, Tag tag) {
  if (der.size() < 2 || static_cast<Tag>(der[0]) != tag) return std::nullopt;
  auto rest = der.substr(2);
  auto length = big_endian(der.substr(1, 1));
  if (length >= 0x80) {
    const auto width = length - 0x80;
    if (width == 0 || width > 4 || width > rest.size() || rest.front() == 0) return std::nullopt;
    length = big_endian(rest.substr(0, width));
    if (length < 0x80) return std::nullopt;
    rest.remove_prefix(width);
  }
  if (length > rest.size()) return std::nullopt;
  der = rest.substr(length);
  return rest.substr(0, length);
}

std::optional<std::string_view> only(std::string_view der, Tag tag) {
  const auto content = take(der, tag);
  return der.empty() ? content : std::nullopt;
}

bool is_telephone_number(std::string_view text) { return text.size() <= 15 && is_canonical_number(text); }

std::optional<NumberRange> read_range(std::string_view der) {
  // The sequence is extensible, so more may follow the count.
  auto fields = only(der, Tag::sequence).value_or("");
  const auto start = take(fields, Tag::ia5_string).value_or("");
  const auto bytes = take(fields, Tag::integer).value_or("");
  if (!is_telephone_number(start) || bytes.empty() || bytes.size() > 8 || (bytes[0] & 0x80) != 0) return std::nullopt;
  std::uint64_t limit = 1;
  for (std::size_t i = 0; i < start.size(); ++i) limit *= 10;
  const auto first = to_number(start, limit);
  const auto count = big_endian(bytes);
  // The RFC's formula, "less than 10^D", would bar a range that ends in 99...9; its prose and its example do not.
  if (!first || count < 2 || *first + count > limit) return std::nullopt;
  return NumberRange{std::string(start), count};
}

bool take_entry(std::string_view& entries, TnAuthList& list) {
  if (const auto spc = take(entries, Tag::spc)) {
    const auto code = only(*spc, Tag::ia5_string);
    if (!code || std::ranges::any_of(*code, [](char c) { return (c & 0x80) != 0; })) return false;
    list.provider_codes.emplace_back(*code);
  } else if (const auto range = take(entries, Tag::range)) {
    const auto numbers = read_range(*range);
    if (!numbers) return false;
    list.numbers.push_back(*numbers);
  } else {
    const auto number = only(take(entries, Tag::one).value_or(""), Tag::ia5_string).value_or("");
    if (!is_telephone_number(number)) return false;
    list.numbers.push_back({std::string(number)});
  }
  return true;
}

}  // namespace

bool TnAuthList::lists(std::string_view number) const {
  const auto value = to_number(number, UINT64_MAX);
  return std::ranges::any_of(numbers, [&](const NumberRange& range) {
    if (range.start == number) return true;
    const auto first = to_number(range.start, UINT64_MAX);
    return value && first && range.start.size() == number.size() && *value >= *first && *value - *first < range.count;
  });
}

std::optional<TnAuthList> parse_tn_auth_list(std::string_view der) {
  auto entries = only(der, Tag::sequence).value_or("");
  TnAuthList list;
  do {
    if (!take_entry(entries, list)) return std::nullopt;
  } while (!entries.empty());
  return list;
}

}  // namespace mayday::passport
