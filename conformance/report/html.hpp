#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace mayday::conformance {

/// Markup. Text becomes it only by being escaped.
class Html {
 public:
  Html() = default;
  Html(std::string_view text);
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}
  /// For markup of our own.
  static Html verbatim(std::string markup);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) {
    first += second;
    return first;
  }
  [[nodiscard]] bool empty() const { return markup_.empty(); }
  [[nodiscard]] const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

using HtmlAttributes = std::initializer_list<std::pair<std::string_view, std::string_view>>;

/// `kind` is the element's name, and then its classes, each after a dot: "span.badge.fail".
Html element(std::string_view kind, HtmlAttributes attributes, const Html& content);
Html element(std::string_view kind, const Html& content);
Html link_to(std::string_view address, const Html& content);
/// A JSON text for the page's script, which finds it by `id`.
Html data_island(std::string_view id, std::string_view json);

/// A whole page under a Content-Security-Policy that allows nothing but what `allowed` names.
std::string html_document(std::string_view title, std::string_view allowed, const Html& head, const Html& body);

/// These files of assets/, one after another.
std::string joined_assets(std::initializer_list<std::string_view> names);

}  // namespace mayday::conformance
