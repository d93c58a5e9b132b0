#pragma once

// The basic rules of RFC 3261 25.1, for the grammars' .cpp files only.

#include "mayday/reference/base/grammar.hpp"
#include "mayday/reference/sip/uri.hpp"

namespace mayday::sip::rules {

using namespace grammar;

inline constexpr auto unreserved = alphanum + "-_.!~*'()";
inline constexpr auto reserved = ByteClass(";/?:@&=+$,");
inline constexpr auto token_char = alphanum + "-.!%*_+`'~";
inline constexpr auto token = run<token_char>;

inline constexpr auto escaped = '%' >> named("two hexadecimal digits after %", run<hexdig, 2, 2>);

/// One or more bytes of a class or escapes.
template <const ByteClass& Class>
inline constexpr auto escapable = +(run<Class> | escaped);

// A field's value holds a line end only as part of a fold, so LWS needs no more than a class.
inline constexpr auto blank = wsp + "\r\n";
inline constexpr auto lws = run<blank>;
inline constexpr auto sws = any<blank>;

/// SEMI, COMMA, EQUAL, SLASH and COLON.
constexpr auto separator(char c) { return sws >> x3::lit(c) >> sws; }

inline constexpr Scan utf8_non_ascii([](Iterator& first, Iterator last, Furthest& /*furthest*/) {
  const auto length = utf8_length({first, last});
  if (length > 1) first += length;
  return length > 1;
});

inline constexpr auto qdtext = vchar + blank - "\"\\";
inline constexpr auto quotable = ByteClass::range(0, 0x7F) - "\r\n";
inline constexpr auto quoted_pair = '\\' >> one<quotable>;
inline constexpr auto quoted_string = '"' >> *(run<qdtext> | quoted_pair | utf8_non_ascii) >>
                                      named("the closing quote of a quoted string", '"');

bool host(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out);
bool ipv6_address(Iterator& first, Iterator last, Furthest& furthest, std::string_view& out);
bool uri(Iterator& first, Iterator last, Furthest& furthest, Uri& out);

template <class Target>
constexpr auto port(Target& target) {
  return named("a port from 0 to 65535", number<std::uint16_t>(target));
}

template <class Member, class T>
constexpr auto port(Member T::* member) {
  return named("a port from 0 to 65535", number<std::uint16_t>(member));
}

}  // namespace mayday::sip::rules
