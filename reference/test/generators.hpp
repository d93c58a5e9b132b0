#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

// Pieces of text, drawn within a RapidCheck property. They are written from the ABNF and use nothing of the library, so
// that a mistake in a grammar is not repeated here. Every draw shrinks towards the plainest choice.
namespace mayday::gen {

inline const std::string digits = "0123456789";
inline const std::string letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
inline const std::string alphanum = letters + digits;

inline std::size_t below(std::size_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, bound));
}

inline bool coin() { return below(2) == 1; }
inline std::string one_of(const std::vector<std::string>& options) { return options[below(options.size())]; }

inline std::string text_of(std::string_view alphabet, std::size_t min = 1, std::size_t max = 6) {
  std::string text(min + below(max - min + 1), ' ');
  for (char& c : text) c = alphabet[below(alphabet.size())];
  return text;
}

inline std::string bytes(std::size_t max) {
  std::string text(below(max + 1), ' ');
  for (char& c : text) c = static_cast<char>(below(256));
  return text;
}

inline std::string any_case(std::string text) {
  const auto flips = below(256);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (letters.find(text[i]) != std::string::npos && (flips >> i % 8 & 1) != 0) text[i] ^= 0x20;
  }
  return text;
}

// RFC 3261 25.1.
inline std::string token() { return text_of(alphanum + "-.!%*_+`'~"); }
inline std::string lws() { return one_of({" ", "\t", "  ", "\r\n ", " \r\n\t "}); }
inline std::string sws() { return coin() ? lws() : ""; }

inline std::string separator(char c) {
  const auto before = sws();
  return before + c + sws();
}

/// `plain`, with whatever is not in `allowed` as an escape, and some of what is.
inline std::string escaped(std::string_view plain, std::string_view allowed) {
  std::string text;
  for (const char c : plain) {
    const bool escape = allowed.find(c) == std::string_view::npos || below(4) == 3;
    text += escape ? any_case(fmt::format("%{:02x}", static_cast<unsigned char>(c))) : std::string(1, c);
  }
  return text;
}

inline std::string quoted(std::string_view plain) {
  std::string text = "\"";
  for (const char c : plain) text.append(c == '"' || c == '\\' || below(8) == 7 ? "\\" : "") += c;
  return text + '"';
}

inline std::string host() {
  const auto kind = below(3);
  if (kind == 1) return fmt::format("{}.0.2.{}", below(256), below(256));
  if (kind == 2) return fmt::format("[{}{:x}]", one_of({"::", "2001:DB8::", "1:2:3:4:5:6:7:"}), below(65536));
  std::string name;
  for (auto labels = below(3); labels > 0; --labels) name += text_of(alphanum) + one_of({".", "-0."});
  return name + text_of(letters) + one_of({"", "9", "."});
}

// RFC 3966 3.
inline std::string with_visual_separators(std::string_view number) {
  std::string text;
  for (const char c : number) text += c + text_of("-.()", 0, 1);
  return text;
}

/// A header field whose values are each cut into pieces, between which white space may stand.
struct Field {
  std::vector<std::string> names;  ///< The long one first.
  std::vector<std::vector<std::string>> values;
};

inline std::string plain_header(const std::vector<Field>& fields) {
  std::string text;
  for (const auto& field : fields) {
    for (const auto& pieces : field.values) {
      text += field.names.front() + ": ";
      for (const auto& piece : pieces) text += piece;
      text += "\r\n";
    }
  }
  return text;
}

/// Any spelling that RFC 3261 7.3 makes equivalent to the plain one: the case and form of names, white space and folds,
/// lists on one line or several, and any order that keeps the values of each name in theirs.
inline std::string any_header(std::vector<Field> fields) {
  std::string text;
  while (!fields.empty()) {
    const auto field = fields.begin() + static_cast<std::ptrdiff_t>(below(fields.size()));
    text += any_case(one_of(field->names));
    text += one_of({":", " :", "\t :"});
    for (auto count = 1 + below(field->values.size()); count > 0; --count) {
      for (const auto& piece : field->values.front()) text += sws() + piece;
      if (count > 1) text += sws() + ',';
      field->values.erase(field->values.begin());
    }
    text += "\r\n";
    if (field->values.empty()) fields.erase(field);
  }
  return text;
}

}  // namespace mayday::gen
