#pragma once

// The Spirit X3 parts that the grammars share. Include it from a .cpp only, so that no X3 type gets into an interface.
// No parser here has an attribute: what is wanted is captured as a view, and a failed alternative leaves nothing behind
// in a container.
//
// A capture names either a variable or, as `&Uri::host`, a member of the value that the rule fills in. A parser of the
// first kind is built each time that it is used. One of the second kind is a constant, which `fill` turns into straight
// code; the SIP grammars are written so, because every message goes through them.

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

/// What the parsers within a rule are given in place of a bare Furthest, if they capture into members.
template <class T>
struct Filling {
  Furthest& furthest;
  T& out;

  operator Furthest&() const { return furthest; }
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

/// `state` is a Furthest or a Filling.
template <class Parser, class State>
  requires std::is_convertible_v<State&, Furthest&>
bool apply(const Parser& parser, Iterator& first, Iterator last, State& state) {
  return x3::as_parser(parser).parse(first, last, x3::make_context<Furthest>(state), x3::unused, x3::unused);
}

/// A constant parser as a rule that fills in a `T`.
template <const auto& Parser, class T>
[[gnu::flatten, gnu::noinline]] bool fill(Iterator& first, Iterator last, Furthest& furthest, T& out) {
  Filling<T> state{furthest, out};
  Iterator at = first;  // A copy can stay in a register.
  if (!grammar::apply(Parser, at, last, state)) return false;
  first = at;
  return true;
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
inline constexpr Scan one([](Iterator& first, Iterator last, Furthest& /*furthest*/) {
  if (first == last || !Class.has(*first)) return false;
  ++first;
  return true;
});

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
  return Scan([name, parser](Iterator& first, Iterator last, auto& state) {
    if (apply(parser, first, last, state)) return true;
    static_cast<Furthest&>(state).note(first, name);
    return false;
  });
}

/// Hands what `parser` matched to `action`, which may refuse it by returning false. An action with a second parameter
/// gets the value that the rule fills in as well.
constexpr auto then(auto parser, auto action) {
  return Scan([parser, action](Iterator& first, Iterator last, auto& state) {
    Iterator at = first;
    if (!apply(parser, at, last, state)) return false;
    const auto act = [&] {
      if constexpr (std::is_invocable_v<decltype(action), const std::string_view&>) {
        return action(std::string_view(first, at));
      } else {
        return action(std::string_view(first, at), state.out);
      }
    };
    if constexpr (std::is_void_v<decltype(act())>) {
      act();
    } else if (!act()) {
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

template <class Member, class T>
constexpr auto into(Member T::* member, auto parser) {
  return then(parser, [member](std::string_view matched, T& out) { out.*member = matched; });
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

template <class Number, class Member, class T>
constexpr auto number(Member T::* member) {
  return then(run<digit>, [member](std::string_view digits, T& out) {
    const auto value = to_number(digits, std::numeric_limits<Number>::max());
    if (value) out.*member = static_cast<Number>(*value);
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

template <class Rule, class Member, class T>
constexpr auto call(Rule rule, Member T::* member) {
  return Scan([rule, member](Iterator& first, Iterator last, Filling<T>& state) {
    return rule(first, last, state.furthest, state.out.*member);
  });
}

/// Such a rule, filling in the same value as the one that calls it.
template <class T>
constexpr auto call(bool (*rule)(Iterator&, Iterator, Furthest&, T&)) {
  return Scan([rule](Iterator& first, Iterator last, Filling<T>& state) {
    return rule(first, last, state.furthest, state.out);
  });
}

/// Such a rule, for what it matches alone.
template <class T>
constexpr auto match(bool (*rule)(Iterator&, Iterator, Furthest&, T&)) {
  return Scan([rule](Iterator& first, Iterator last, Furthest& furthest) {
    T ignored{};
    return rule(first, last, furthest, ignored);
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

/// A constant parser that fills in an `Item`, which is appended to the container that the rule fills in if it matches.
template <class Item>
constexpr auto append(auto parser) {
  return Scan([parser](Iterator& first, Iterator last, auto& state) {
    Item item{};
    Filling<Item> inner{state.furthest, item};
    if (!apply(parser, first, last, inner)) return false;
    state.out.push_back(item);
    return true;
  });
}

/// A constant parser that fills in one member.
template <class Member, class T>
constexpr auto within(Member T::* member, auto parser) {
  return Scan([member, parser](Iterator& first, Iterator last, Filling<T>& state) {
    Filling<Member> inner{state.furthest, state.out.*member};
    return apply(parser, first, last, inner);
  });
}

[[gnu::cold, gnu::noinline]] Error syntax_error(std::string_view text, const Furthest& furthest);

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

/// The same for a constant parser, which fills in `out`.
template <const auto& Parser, class T>
Failure read_all(std::string_view text, T& out, const char* end = "the end of the value") {
  return parse_all(text, call(fill<Parser, T>, out), end);
}

/// The same for one that captures nothing.
template <const auto& Parser>
[[gnu::flatten]] Failure check_all(std::string_view text, const char* end = "the end of the value") {
  return parse_all(text, Parser, end);
}

/// What `read` makes of a new `T`.
template <class T, class Read>
Result<T> read_new(Read read) {
  Result<T> result(T{});
  if (auto failure = read(*result)) [[unlikely]]
    result = std::move(*failure);
  return result;
}

/// What a rule, or a constant parser, makes of the whole of `text`.
template <class T, class Rule>
Result<T> parse_as(std::string_view text, Rule rule, const char* end = "the end of the value") {
  return read_new<T>([&](T& out) { return parse_all(text, call(rule, out), end); });
}

template <class T, const auto& Parser>
Result<T> parse_as(std::string_view text, const char* end = "the end of the value") {
  return parse_as<T>(text, fill<Parser, T>, end);
}

}  // namespace mayday::grammar
