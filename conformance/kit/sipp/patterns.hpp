#pragma once

#include "mayday/conformance/play/scene.hpp"

// Tests on header fields as the regular expressions of a Match.
namespace mayday::conformance::sipp {

/// Stands for ${unique} until SIPp puts its own token there.
inline constexpr std::string_view unique_mark = "zzuniquezz";
/// Starts the text that stands in for a part of one of the product's messages.
inline constexpr std::string_view stand_in_mark = "zzpart";

/// Matches this text and no other.
std::string exactly(std::string_view text);
/// The same without regard to case, and to the length of white space.
std::string loosely(std::string_view text);

/// The pieces from which patterns for one field are made. With an empty name, they are for a Request-URI.
class FieldPatterns {
 public:
  FieldPatterns(std::string_view name, Scene& scene);

  /// From the end of the line before, up to the first value of a line. It has one group.
  [[nodiscard]] std::string line() const { return "\\r\\n" + name_and_colon_; }
  /// Up to any one of the values.
  [[nodiscard]] std::string some_value() const;
  /// From the end of a value to the start of a later one, which is the next unless a line is passed over.
  [[nodiscard]] std::string gap() const;
  /// Any value.
  [[nodiscard]] const std::string& value() const { return value_; }
  /// What follows a whole value.
  [[nodiscard]] std::string end() const { return is_list_ ? "[,\\r]" : "\\r"; }
  [[nodiscard]] std::string at_least(std::size_t count) const;

  /// A whole value that meets the test; nothing if one expression cannot say that.
  MaybeText meeting(const ValueTest& test);

 private:
  MaybeText head(const ValueTest& test);
  MaybeText uri(const std::string& text);
  std::string at(const std::string& parties);
  MaybeText parameter(const ParamTest& test);

  Scene& scene_;
  std::string name_;
  bool is_list_;
  std::string name_and_colon_;
  std::string value_;
};

}  // namespace mayday::conformance::sipp
