#pragma once

#include <functional>

#include <boost/json/value.hpp>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ulp/per.hpp"

namespace mayday::ulp {

/// Makes any value of a type, with `pick` giving a number in a closed range.
struct Values {
  std::function<std::int64_t(std::int64_t low, std::int64_t high)> pick;

  [[nodiscard]] boost::json::value of(const Type* type) const {
    namespace json = boost::json;
    if (type == nullptr) return hex(8 * pick(1, 200));
    const auto size = [&] { return pick(type->low, std::min(type->high, type->low + 3)); };
    switch (type->kind) {
      case Type::Kind::null: return nullptr;
      case Type::Kind::boolean: return pick(0, 1) == 1;
      case Type::Kind::integer: return pick(0, 3) == 0 ? type->high : pick(type->low, type->high);
      case Type::Kind::enumerated: return json::string(alternative(*type).name);
      case Type::Kind::octets: return hex(8 * size());
      case Type::Kind::bits: {
        const auto count = size();
        return type->low == type->high ? hex(count) : json::object{{"value", hex(count)}, {"length", count}};
      }
      case Type::Kind::text: {
        json::string text = type->high == 0 ? "270115080000Z" : "";
        const auto alphabet = type->alphabet.empty() ? "az@09" : type->alphabet;
        for (auto count = size(); count > 0; --count) text.push_back(alphabet[pick(0, std::ssize(alphabet) - 1)]);
        return text;
      }
      case Type::Kind::list: {
        json::array items(size());
        for (auto& item : items) item = of(type->item);
        return items;
      }
      default: return members(*type);
    }
  }

 private:
  [[nodiscard]] boost::json::value hex(std::int64_t bits) const {
    std::string octets;
    for (; bits > 0; bits -= 8)
      octets.push_back(static_cast<char>(pick(0, 255) << std::max<std::int64_t>(8 - bits, 0)));
    return boost::json::string(to_hex(octets));
  }

  [[nodiscard]] const Field& alternative(const Type& type) const {
    if (!type.additions.empty() && pick(0, 2) == 0) return type.additions[pick(0, std::ssize(type.additions) - 1)];
    const auto& field = type.root[pick(0, std::ssize(type.root) - 1)];
    return type.kind == Type::Kind::choice && field.type == nullptr ? type.root.front() : field;
  }

  [[nodiscard]] boost::json::object members(const Type& type) const {
    boost::json::object object;
    if (type.kind == Type::Kind::choice) {
      const auto& field = alternative(type);
      object[field.name] = of(field.type);
      return object;
    }
    for (const auto& field : type.root) {
      if (!field.optional || pick(0, 1) == 1) object[field.name] = of(field.type);
    }
    for (const auto& field : type.additions) {
      if (pick(0, 1) == 1) object[field.name] = of(field.type);
    }
    return object;
  }
};

}  // namespace mayday::ulp
