#include "mayday/conformance/report/html.hpp"

#include <stdexcept>

#include <fmt/core.h>

#include "mayday/conformance/report/embedded.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

Html::Html(std::string_view text) {
  for (const char c : text) {
    switch (c) {
      case '&': markup_ += "&amp;"; break;
      case '<': markup_ += "&lt;"; break;
      case '>': markup_ += "&gt;"; break;
      case '"': markup_ += "&quot;"; break;
      default: markup_ += c;
    }
  }
}

Html Html::verbatim(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

Html& Html::operator+=(const Html& more) {
  markup_ += more.markup_;
  return *this;
}

Html element(std::string_view kind, HtmlAttributes attributes, const Html& content) {
  const auto name = kind.substr(0, kind.find('.'));
  auto markup = fmt::format("<{}", name);
  if (name != kind) markup += fmt::format(" class=\"{}\"", replace_all(kind.substr(name.size() + 1), ".", " "));
  for (const auto& [key, value] : attributes) markup += fmt::format(" {}=\"{}\"", key, Html(value).markup());
  const bool is_void = name == "meta" || name == "link" || name == "input";
  return Html::verbatim(is_void ? markup + ">" : fmt::format("{}>{}</{}>", markup, content.markup(), name));
}

Html element(std::string_view kind, const Html& content) { return element(kind, {}, content); }

Html link_to(std::string_view address, const Html& content) { return element("a", {{"href", address}}, content); }

// Within a script element only "<" can start anything that a browser takes for markup.
Html data_island(std::string_view id, std::string_view json) {
  return element("script", {{"type", "application/json"}, {"id", id}},
                 Html::verbatim(replace_all(json, "<", "\\u003c")));
}

std::string html_document(std::string_view title, std::string_view allowed, const Html& head, const Html& body) {
  const auto policy = fmt::format(
      "default-src 'none'; base-uri 'none'; img-src data:; require-trusted-types-for 'script'; {}", allowed);
  const auto preamble =
      element("meta", {{"charset", "utf-8"}}, {}) +
      element("meta", {{"http-equiv", "Content-Security-Policy"}, {"content", policy}}, {}) +
      element("meta", {{"name", "viewport"}, {"content", "width=device-width, initial-scale=1"}}, {}) +
      element("link", {{"rel", "icon"}, {"href", "data:,"}}, {}) + element("title", title);
  const auto page = element("html", {{"lang", "en"}}, element("head", preamble + head) + element("body", body));
  return "<!DOCTYPE html>\n" + page.markup() + "\n";
}

std::string joined_assets(std::initializer_list<std::string_view> names) {
  std::string text;
  const auto assets = embedded_assets();
  for (const auto name : names) {
    const auto found = std::ranges::find(assets, name, &EmbeddedFile::name);
    if (found == assets.end()) throw std::logic_error(fmt::format("the asset {} was not built in", name));
    text += found->text;
  }
  return text;
}

}  // namespace mayday::conformance
