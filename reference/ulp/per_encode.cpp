#include <boost/json/value.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ulp/per_walk.hpp"

namespace mayday::ulp {
namespace {

namespace json = boost::json;
using Kind = Type::Kind;

std::optional<std::size_t> index_of(const std::vector<Field>& fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  return found == fields.end() ? std::nullopt : std::optional<std::size_t>(found - fields.begin());
}

class Encoder {
 public:
  explicit Encoder(Walk& walk) : walk_(walk) {}

  std::string whole(const Type& type, const json::value& given) && {
    value(type, given);
    return bytes_.empty() ? std::string(1, '\0') : std::move(bytes_);
  }

 private:
  bool expect(bool holds, std::string_view what) {
    if (!holds) walk_.fail(fmt::format("expected {}", what));
    return holds;
  }

  void put(std::uint64_t bits, unsigned count) {
    for (; count > 0; --count, ++at_) {
      if (at_ % 8 == 0) bytes_.push_back('\0');
      bytes_.back() = static_cast<char>(bytes_.back() | ((bits >> (count - 1)) & 1U) << (7 - at_ % 8));
    }
  }
  void flag(bool set) { put(set ? 1 : 0, 1); }

  void ranged(std::int64_t number, std::int64_t low, std::int64_t high, std::string_view what = "") {
    if (number >= low && number <= high) {
      put(number - low, width_of(high - low));
    } else {
      walk_.fail(fmt::format("{}{} is outside the range {} to {}", what, number, low, high));
    }
  }
  void size(std::size_t count, const Type& type) {
    ranged(static_cast<std::int64_t>(count), type.low, type.high, "the size ");
  }

  void bits(std::string_view octets, std::size_t count) {
    for (const unsigned char octet : octets) {
      const auto part = static_cast<unsigned>(std::min<std::size_t>(count, 8));
      put(octet >> (8 - part), part);
      count -= part;
    }
  }

  std::string octets_of(const json::value& given) {
    const auto octets = given.is_string() ? from_hex(given.get_string()) : std::nullopt;
    expect(octets.has_value(), "pairs of hexadecimal digits");
    return octets.value_or("");
  }

  void length(std::size_t count) { count < 128 ? put(count, 8) : put(0x8000U | count, 16); }

  void small_number(std::size_t number) {
    expect(number < 64, "no more than 64 extensions");
    put(number, 7);
  }

  void member(const Field& field, const json::value& given) {
    walk_.enter(field.name);
    if (expect(field.type != nullptr, "a message that is supported")) value(*field.type, given);
    walk_.leave();
  }

  void addition(const Field& field, const json::value& given) {
    walk_.enter(field.name);
    const auto octets = field.type != nullptr ? Encoder(walk_).whole(*field.type, given) : octets_of(given);
    expect(!octets.empty(), "at least one octet");
    std::string_view rest = octets;
    while (rest.size() >= fragment_unit) {
      const auto units = std::min<std::size_t>(rest.size() / fragment_unit, 4);
      put(0xC0U | units, 8);
      bits(rest.substr(0, units * fragment_unit), 8 * units * fragment_unit);
      rest.remove_prefix(units * fragment_unit);
    }
    length(rest.size());
    bits(rest, 8 * rest.size());
    walk_.leave();
  }

  /// For each extension that is to be announced, its value or null.
  std::vector<const json::value*> additions_of(const Type& type, const json::object& object) {
    std::vector<const json::value*> all;
    all.reserve(type.additions.size());
    for (const auto& field : type.additions) all.push_back(object.if_contains(field.name));
    const auto* const listed = object.if_contains(extensions_key);
    if (listed == nullptr || !expect(listed->is_array(), "an array under \"...\"")) return all;
    const auto& slots = listed->get_array();
    while (all.size() > slots.size() && all.back() == nullptr) all.pop_back();
    for (auto index = all.size(); index < slots.size(); ++index) {
      all.push_back(slots[index].is_null() ? nullptr : &slots[index]);
    }
    return all;
  }

  void sequence(const Type& type, const json::object& object) {
    for (const auto& given : object) {
      const std::string_view key = given.key();
      if (index_of(type.root, key) || index_of(type.additions, key)) continue;
      if (!type.extensible || key != extensions_key) walk_.fail(fmt::format("there is no field {}", printable(key)));
    }
    const auto additions = additions_of(type, object);
    const bool extended = std::ranges::any_of(additions, [](const auto* given) { return given != nullptr; });
    if (type.extensible) flag(extended);
    for (const auto& field : type.root) {
      if (field.optional) flag(object.contains(field.name));
    }
    for (const auto& field : type.root) {
      const auto* const given = object.if_contains(field.name);
      if (given != nullptr) member(field, *given);
      if (given == nullptr && !field.optional) walk_.fail(fmt::format("{} is missing", field.name));
    }
    if (!extended) return;
    small_number(additions.size() - 1);
    for (const auto* const given : additions) flag(given != nullptr);
    for (std::size_t index = 0; index < additions.size(); ++index) {
      if (additions[index] == nullptr) continue;
      addition(index < type.additions.size() ? type.additions[index] : Field{extensions_key}, *additions[index]);
    }
  }

  /// `given` is null for an enumerator.
  void alternative(const Type& type, std::string_view name, const json::value* given) {
    if (const auto index = index_of(type.root, name)) {
      if (type.extensible) flag(false);
      put(*index, width_of(type.root.size() - 1));
      if (given != nullptr) member(type.root[*index], *given);
      return;
    }
    const auto known = index_of(type.additions, name);
    const auto unknown = name.starts_with(unknown_prefix) ? to_number(name.substr(unknown_prefix.size()), 63) : 0;
    if (!known && !(type.extensible && name.starts_with(unknown_prefix) && unknown >= type.additions.size())) {
      walk_.fail(fmt::format("there is no alternative {}", printable(name)));
      return;
    }
    flag(true);
    small_number(known ? *known : *unknown);
    if (given != nullptr) addition(known ? type.additions[*known] : Field{name}, *given);
  }

  void text(const Type& type, std::string_view given) {
    if (type.high != 0) {
      size(given.size(), type);
    } else if (expect(given.size() < fragment_unit, "a shorter text")) {
      length(given.size());
    }
    for (const char c : given) {
      const std::size_t code = type.alphabet.empty() ? static_cast<unsigned char>(c) : type.alphabet.find(c);
      if (code > 127) walk_.fail(fmt::format("\"{}\" is not in the alphabet", printable({&c, 1})));
      put(code, type.alphabet.empty() ? 7 : width_of(type.alphabet.size() - 1));
    }
  }

  void bit_string(const Type& type, const json::value& given) {
    const auto* const object = type.low == type.high ? nullptr : given.if_object();
    const auto* const hex = object != nullptr ? object->if_contains("value") : &given;
    const auto* const stated = object != nullptr ? object->if_contains("length") : nullptr;
    const bool sized = hex != nullptr && stated != nullptr && stated->is_int64();
    if (!expect(type.low == type.high || sized, "a value and a length")) return;
    const auto count = static_cast<std::size_t>(sized ? stated->get_int64() : type.low);
    const auto octets = octets_of(*hex);
    size(count, type);
    if (expect(octets.size() == (count + 7) / 8, fmt::format("{} bits", count))) bits(octets, count);
  }

  void value(const Type& type, const json::value& given) {
    switch (type.kind) {
      case Kind::null: expect(given.is_null(), "null"); break;
      case Kind::boolean: flag(expect(given.is_bool(), "true or false") && given.get_bool()); break;
      case Kind::integer:
        if (expect(given.is_int64(), "an integer")) ranged(given.get_int64(), type.low, type.high);
        break;
      case Kind::enumerated:
        if (expect(given.is_string(), "a name")) alternative(type, given.get_string(), nullptr);
        break;
      case Kind::bits: bit_string(type, given); break;
      case Kind::octets: {
        const auto octets = octets_of(given);
        size(octets.size(), type);
        bits(octets, 8 * octets.size());
        break;
      }
      case Kind::text:
        if (expect(given.is_string(), "a string")) text(type, given.get_string());
        break;
      case Kind::sequence:
        if (expect(given.is_object(), "an object")) sequence(type, given.get_object());
        break;
      case Kind::choice:
        if (!expect(given.is_object() && given.get_object().size() == 1, "an object with one member")) break;
        alternative(type, given.get_object().begin()->key(), &given.get_object().begin()->value());
        break;
      case Kind::list:
        if (!expect(given.is_array(), "an array")) break;
        size(given.get_array().size(), type);
        for (const auto& item : given.get_array()) value(*type.item, item);
    }
  }

  Walk& walk_;
  std::string bytes_;
  std::size_t at_ = 0;  ///< In bits.
};

}  // namespace

Result<std::string> encode(const Type& type, const json::value& value) {
  Walk walk;
  auto bytes = Encoder(walk).whole(type, value);
  if (walk.failure()) return *walk.failure();
  return bytes;
}

}  // namespace mayday::ulp
