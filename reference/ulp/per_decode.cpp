#include <boost/json/value.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ulp/per_walk.hpp"

namespace mayday::ulp {
namespace {

namespace json = boost::json;
using Kind = Type::Kind;

/// After a failure it reads zeros, and the loops stop.
class Decoder {
 public:
  Decoder(std::string_view bytes, std::size_t origin, Walk& walk) : bytes_(bytes), origin_(origin), walk_(walk) {}

  json::value whole(const Type& type) {
    auto result = value(type);
    // X.691 11.1: even an empty encoding takes one octet.
    if (take(at_ == 0 ? 8 : static_cast<unsigned>(-at_ % 8)) != 0) fail("the padding is not zero");
    if (const auto used = at_ / 8; used < bytes_.size()) {
      walk_.fail(fmt::format("octets left over after the end: {}", bytes_.size() - used), origin_ + used);
    }
    return result;
  }

 private:
  [[nodiscard]] bool failed() const { return walk_.failure().has_value(); }
  void fail(const std::string& cause) { walk_.fail(cause, origin_ + started_ / 8); }

  std::uint64_t take(unsigned count) {
    started_ = at_;
    if (at_ + count > 8 * bytes_.size()) fail("the input ends here");
    std::uint64_t bits = 0;
    for (; count > 0 && !failed(); --count, ++at_) {
      bits = bits << 1U | ((static_cast<unsigned char>(bytes_[at_ / 8]) >> (7 - at_ % 8)) & 1U);
    }
    return bits;
  }

  std::int64_t ranged(std::int64_t low, std::int64_t high, std::string_view what = "") {
    const auto number = low + static_cast<std::int64_t>(take(width_of(high - low)));
    if (number <= high) return number;
    fail(fmt::format("{}{} is outside the range {} to {}", what, number, low, high));
    return low;
  }

  std::size_t size(const Type& type) { return ranged(type.low, type.high, "the size "); }

  std::string bits(std::size_t count) {
    std::string octets;
    while (count > 0 && !failed()) {
      const auto part = static_cast<unsigned>(std::min<std::size_t>(count, 8));
      octets.push_back(static_cast<char>(take(part) << (8 - part)));
      count -= part;
    }
    return octets;
  }

  // X.691 11.9.3.6 to 11.9.3.8. A result of fragment_unit or more is a fragment's.
  std::size_t length() {
    if (take(1) == 0) return take(7);
    if (take(1) != 0) return fragment_unit * ranged_units();
    const auto count = take(14);
    if (count < 128) fail("a length below 128 has to take one octet");
    return count;
  }

  std::size_t ranged_units() {
    const auto units = take(6);
    if (units < 1 || units > 4) fail("a fragment has 1 to 4 units");
    return units;
  }

  std::string open_type() {
    std::string octets;
    for (auto count = 4 * fragment_unit; count >= fragment_unit && !failed();) {
      const auto last = std::exchange(count, length());
      if (last < 4 * fragment_unit && count >= fragment_unit) fail("only the last fragment may be short");
      octets += bits(8 * count);
    }
    if (octets.empty()) fail("an extension has at least one octet");
    return octets;
  }

  // X.691 11.6 and 11.9.3.4, as far as ULP could need them.
  std::size_t small_number() {
    if (take(1) != 0) fail("extensions beyond the limit of 64");
    return take(6);
  }

  json::value member(const Field& field) {
    walk_.enter(field.name);
    if (field.type == nullptr) fail("this message is not supported");
    auto result = failed() ? json::value() : value(*field.type);
    walk_.leave();
    return result;
  }

  json::value addition(const Field& field) {
    walk_.enter(field.name);
    const auto octets = open_type();
    const auto origin = origin_ + at_ / 8 - std::min(octets.size(), at_ / 8);
    auto result = field.type != nullptr && !failed() ? Decoder(octets, origin, walk_).whole(*field.type)
                                                     : json::value(to_hex(octets));
    walk_.leave();
    return result;
  }

  json::value sequence(const Type& type) {
    const bool extended = type.extensible && take(1) != 0;
    std::vector<const Field*> present;
    for (const auto& field : type.root) {
      if (!field.optional || take(1) != 0) present.push_back(&field);
    }
    json::object object;
    for (const auto* const field : present) object[field->name] = member(*field);
    if (extended) additions(type, object);
    return object;
  }

  void additions(const Type& type, json::object& object) {
    std::vector<bool> present;
    for (auto count = small_number() + 1; count > 0; --count) present.push_back(take(1) != 0);
    if (!contains(present, true)) fail("extensions are announced, but none is present");
    json::array slots(present.size());
    for (std::size_t index = 0; index < present.size() && !failed(); ++index) {
      if (!present[index]) continue;
      if (index < type.additions.size()) {
        object[type.additions[index].name] = addition(type.additions[index]);
      } else {
        slots[index] = addition({extensions_key});
      }
    }
    if (slots.size() != type.additions.size()) object[extensions_key] = std::move(slots);
  }

  // An enumeration is sent as a choice is: by its index, not its value.
  json::value alternative(const Type& type) {
    const bool is_choice = type.kind == Kind::choice;
    json::object object;
    if (!type.extensible || take(1) == 0) {
      const auto& field = type.root[ranged(0, std::ssize(type.root) - 1, "the index ")];
      if (!is_choice) return json::string(field.name);
      object[field.name] = member(field);
      return object;
    }
    const auto index = small_number();
    const auto unknown = fmt::format("{}{}", unknown_prefix, index);
    const auto field = index < type.additions.size() ? type.additions[index] : Field{unknown};
    if (!is_choice) return json::string(field.name);
    object[field.name] = addition(field);
    return object;
  }

  json::value text(const Type& type) {
    const auto count = type.high == 0 ? length() : size(type);
    if (count >= fragment_unit) fail("the text is too long");
    json::string result;
    while (result.size() < count && !failed()) {
      result.push_back(type.alphabet.empty() ? static_cast<char>(take(7))
                                             : type.alphabet[ranged(0, std::ssize(type.alphabet) - 1)]);
    }
    return result;
  }

  json::value value(const Type& type) {
    switch (type.kind) {
      case Kind::null: return nullptr;
      case Kind::boolean: return take(1) != 0;
      case Kind::integer: return ranged(type.low, type.high);
      case Kind::octets: return json::string(to_hex(bits(8 * size(type))));
      case Kind::text: return text(type);
      case Kind::sequence: return sequence(type);
      case Kind::enumerated:
      case Kind::choice: return alternative(type);
      case Kind::bits: {
        const auto count = size(type);
        const json::string hex(to_hex(bits(count)));
        if (type.low == type.high) return hex;
        return json::object{{"value", hex}, {"length", static_cast<std::int64_t>(count)}};
      }
      case Kind::list: break;
    }
    json::array items;
    for (auto count = size(type); count > 0 && !failed(); --count) items.push_back(value(*type.item));
    return items;
  }

  std::string_view bytes_;
  std::size_t origin_;
  Walk& walk_;
  std::size_t at_ = 0;       ///< In bits.
  std::size_t started_ = 0;  ///< Where the last take() began.
};

}  // namespace

Result<json::value> decode(const Type& type, std::string_view bytes) {
  Walk walk;
  auto value = Decoder(bytes, 0, walk).whole(type);
  if (walk.failure()) return *walk.failure();
  return value;
}

}  // namespace mayday::ulp
