#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mayday::sip {

/// A parameter as written: a quoted value keeps its quotes, and escapes stay. Like every typed value in this library
/// it points into the text that it was parsed from.
struct Param {
  std::string_view name;
  std::optional<std::string_view> value;
};

class Params {
 public:
  using value_type = Param;

  /// Names are compared without case.
  [[nodiscard]] const Param* find(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  /// The value, or an empty string if the parameter is absent or has none.
  [[nodiscard]] std::string_view value(std::string_view name) const;

  void push_back(Param param) {
    if (items_.size() == items_.capacity()) grow();
    items_.push_back(param);
  }
  void set(std::string_view name, std::optional<std::string_view> value);
  void erase(std::string_view name);

  [[nodiscard]] auto begin() const { return items_.begin(); }
  [[nodiscard]] auto end() const { return items_.end(); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  /// ";name=value" for each.
  [[nodiscard]] std::string text() const;

 private:
  [[gnu::noinline]] void grow();

  std::vector<Param> items_;
};

/// The content of a quoted string, unfolded; other text is returned as it is.
std::string unquote(std::string_view text);
/// Undoes %XX escapes.
std::string unescape(std::string_view text);
/// Replaces each line fold, with the white space around it, by one space.
std::string unfold(std::string_view text);

}  // namespace mayday::sip
