#pragma once

// The Spirit X3 parts that the grammars share. Include it from a .cpp only, so that no X3 type gets into an interface.
// No parser here has an attribute: what is wanted is captured as a view, and a failed alternative leaves nothing behind
// in a container.

#include <array>
#include <string>
#include <string_view>

#include <boost/spirit/home/x3/auxiliary/eoi.hpp>
#include <boost/spirit/home/x3/auxiliary/eps.hpp>
#include <boost/spirit/home/x3/char.hpp>
#include <boost/spirit/home/x3/core.hpp>
#include <boost/spirit/home/x3/directive/repeat.hpp>
#include <boost/spirit/home/x3/operator.hpp>
#include <boost/spirit/home/x3/string/literal_string.hpp>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::grammar {

namespace x3 = boost::spirit::x3;
using Iterator = const char*;

/// A set of bytes.
class ByteClass {
 public:
  constexpr ByteClass(std::string_view members = {}) {
    for (const char c : members) table_[static_cast<unsigned char>(c)] = true;
  }
  static constexpr ByteClass range(unsigned first, unsigned last) {
    ByteClass result;
    for (unsigned c = first; c <= last; ++c) result.table_[c] = true;
    return result;
  }
  constexpr ByteClass operator+(const ByteClass& other) const {
    ByteClass result = *this;
    for (std::size_t c = 0; c < table_.size(); ++c) result.table_[c] = table_[c] || other.table_[c];
    return result;
  }
  constexpr ByteClass operator+(std::string_view more) const { return *this + ByteClass(more); }
  constexpr ByteClass operator-(std::string_view fewer) const {
    ByteClass result = *this;
    for (const char c : fewer) result.table_[static_cast<unsigned char>(c)] = false;
    return result;
  }
  constexpr ByteClass operator-(const ByteClass& other) const {
    ByteClass result = *this;
    for (std::size_t c = 0; c < table_.size(); ++c) result.table_[c] = table_[c] && !other.table_[c];
    return result;
  }
  [[nodiscard]] constexpr bool has(char c) const { return table_[static_cast<unsigned char>(c)]; }

  /// The first byte that is not in the set. Most runs are empty or long, and a long one goes four bytes at a time.
  [[nodiscard]] constexpr Iterator skip(Iterator at, Iterator last) const {
    if (at == last || !has(*at)) return at;
    for (++at; last - at >= 4; at += 4) {
      if (!has(at[0])) return at;
      if (!has(at[1])) return at + 1;
      if (!has(at[2])) return at + 2;
      if (!has(at[3])) return at + 3;
    }
    while (at != last && has(*at)) ++at;
    return at;
  }

 private:
  std::array<bool, 256> table_{};
};

// RFC 5234 B.1.
inline constexpr auto digit = ByteClass::range('0', '9');
inline constexpr auto alpha = ByteClass::range('a', 'z') + ByteClass::range('A', 'Z');
inline constexpr auto alphanum = alpha + digit;
inline constexpr auto hexdig = digit + "abcdefABCDEF";
inline constexpr auto wsp = ByteClass(" \t");
inline constexpr auto vchar = ByteClass::range(0x21, 0x7E);
inline constexpr auto non_ascii = ByteClass::range(0x80, 0xFF);

/// The furthest place at which a named rule failed; that is where the input is taken to be wrong.
struct Furthest {
  Iterator at = nullptr;
  const char* expected = nullptr;

  void note(Iterator where, const char* what) {
    if (at != nullptr && where < at) return;
    at = where;
    expected = what;
  }
};

/// An X3 parser made from `bool(Iterator& first, Iterator last, Furthest&)`, which moves `first` only if it succeeds.
template <class Function>
struct Scan : x3::parser<Scan<Function>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  constexpr explicit Scan(Function body) : function(body) {}
  bool parse(Iterator& first, const Iterator& last, const auto& context, auto& /*rule*/, auto& /*attribute*/) const {
    return function(first, last, x3::get<Furthest>(context));
  }

  Function function;
};

// Flattened, a rule's closures are never built, and the position stays in a register.
template <class Parser>
[[gnu::flatten, gnu::always_inline]] inline bool apply(const Parser& parser, Iterator& first, Iterator last,
                                                       Furthest& furthest) {
  return x3::as_parser(parser).parse(first, last, x3::make_context<Furthest>(furthest), x3::unused, x3::unused);
}

/// From `Min` to `Max` bytes of a class, as many as there are.
template <const ByteClass& Class, std::size_t Min = 1, std::size_t Max = std::string_view::npos>
inline constexpr Scan run([](Iterator& first, Iterator last, Furthest& /*furthest*/) {
  if (static_cast<std::size_t>(last - first) > Max) last = first + Max;
  const Iterator at = Class.skip(first, last);
  if (at - first < static_cast<std::ptrdiff_t>(Min)) return false;
  first = at;
  return true;
});

template <const ByteClass& Class>
inline constexpr auto one = run<Class, 1, 1>;

template <const ByteClass& Class>
inline constexpr auto any = run<Class, 0>;

/// This text, in any case.
constexpr auto word(std::string_view text) {
  return Scan([text](Iterator& first, Iterator last, Furthest& /*furthest*/) {
    if (!istarts_with({first, last}, text)) return false;
    first += text.size();
    return true;
  });
}

/// `parser`, under the name by which an error asks for it.
constexpr auto named(const char* name, auto parser) {
  return Scan([name, parser](Iterator& first, Iterator last, Furthest& furthest) {
    if (apply(parser, first, last, furthest)) return true;
    furthest.note(first, name);
    return false;
  });
}

/// Hands what `parser` matched to `action`, which may refuse it by returning false.
constexpr auto then(auto parser, auto action) {
  return Scan([parser, action](Iterator& first, Iterator last, Furthest& furthest) {
    Iterator at = first;
    if (!apply(parser, at, last, furthest)) return false;
    const std::string_view matched(first, at);
    if constexpr (std::is_void_v<decltype(action(matched))>) {
      action(matched);
    } else if (!action(matched)) {
      return false;
    }
    first = at;
    return true;
  });
}

template <class Target>
constexpr auto into(Target& target, auto parser) {
  return then(parser, [&target](std::string_view matched) { target = matched; });
}

/// Decimal digits with a value of at most `max`, stored as a `Number`.
template <class Number, class Target>
constexpr auto number(Target& target, std::uint64_t max = std::numeric_limits<Number>::max()) {
  return then(run<digit>, [&target, max](std::string_view digits) {
    const auto value = to_number(digits, max);
    if (value) target = static_cast<Number>(*value);
    return value.has_value();
  });
}

/// A rule of another grammar, or one that builds its own parser: `bool rule(Iterator&, Iterator, Furthest&, T&)`.
template <class Rule, class T>
constexpr auto call(Rule rule, T& target) {
  return Scan([rule, &target](Iterator& first, Iterator last, Furthest& furthest) {
    return rule(first, last, furthest, target);
  });
}

/// Such a rule, appending to `items` if it matches.
template <class Rule, class Items>
constexpr auto append(Rule rule, Items& items) {
  return Scan([rule, &items](Iterator& first, Iterator last, Furthest& furthest) {
    typename Items::value_type item{};
    if (!rule(first, last, furthest, item)) return false;
    items.push_back(std::move(item));
    return true;
  });
}

Error syntax_error(std::string_view text, const Furthest& furthest);

/// Matches the whole of `text`. `end` says what may come where the parser stops short.
template <class Parser>
Failure parse_all(std::string_view text, const Parser& parser, const char* end = "the end of the value") {
  Furthest furthest;
  Iterator at = text.data();
  const Iterator last = at + text.size();
  const bool matched = apply(parser, at, last, furthest);
  if (matched && at == last) return {};
  if (matched || furthest.expected == nullptr) furthest.note(at, matched ? end : "something else");
  return syntax_error(text, furthest);
}

/// The same for a rule that fills in a `T`.
template <class T, class Rule>
Result<T> parse_as(std::string_view text, Rule rule, const char* end = "the end of the value") {
  Result<T> result(T{});
  if (auto failure = parse_all(text, call(rule, *result), end)) [[unlikely]]
    result = std::move(*failure);
  return result;
}

}  // namespace mayday::grammar
