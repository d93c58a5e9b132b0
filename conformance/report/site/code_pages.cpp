#include <fmt/core.h>

#include "mayday/conformance/explain/sites.hpp"
#include "mayday/conformance/report/embedded.hpp"
#include "mayday/conformance/report/site/pages.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::site {
namespace {

std::vector<std::string_view> lines_of_code(std::string_view file) {
  const auto files = embedded_code();
  const auto found = std::ranges::find(files, file, &EmbeddedFile::name);
  return found == files.end() ? std::vector<std::string_view>() : split(found->text, '\n');
}

std::string numbered(std::size_t number, std::string_view line) { return fmt::format("{:4}  {}", number, line); }

// Apart from its table, a row has no use for the spaces that keep the columns.
std::string without_padding(std::string_view row) {
  std::string text(row);
  text.erase(std::ranges::unique(text, [](char a, char b) { return a == ' ' && b == ' '; }).begin(), text.end());
  return text;
}

// A row says it all in its own line; a step needs the lines around it.
Html excerpt(std::string_view file, const std::vector<std::size_t>& named) {
  const auto lines = lines_of_code(file);
  const bool is_table = file.starts_with("statemachines/");
  const std::size_t around = is_table ? 0 : 2;
  Html shown;
  std::size_t last = 0;
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    const auto is_near = [&](std::size_t line) { return line + around >= number && number + around >= line; };
    if (std::ranges::none_of(named, is_near)) continue;
    if (!is_table && last > 0 && last + 1 < number) shown += "   ...\n";
    const Html line = numbered(number, is_table ? without_padding(lines[number - 1]) : lines[number - 1]);
    shown += (contains(named, number) && !is_table ? element("mark", line) : line) + "\n";
    last = number;
  }
  Html places;
  for (const auto number : named) {
    const auto label = places.empty() ? fmt::format("{}:{}", file, number) : std::to_string(number);
    places += Html(places.empty() ? "" : ", ") +
              (lines.empty() ? Html(label) : link_to(fmt::format("{}#L{}", code_page(file), number), label));
  }
  return element("code", places) + (lines.empty() ? Html() : element("pre.code", {{"tabindex", "0"}}, shown));
}

}  // namespace

Html code_excerpts(const spec::Requirement& requirement) {
  std::map<std::string_view, std::vector<std::size_t>> files;
  for (const auto& place : code_sites()) {
    if (place.requirement == requirement.handle) files[place.file].push_back(place.line);
  }
  Html excerpts;
  for (const auto& [file, named] : files) excerpts += excerpt(file, named);
  return excerpts;
}

void add_code_pages(Site& site) {
  std::map<std::string_view, std::map<std::size_t, std::vector<spec::Req>>> files;
  for (const auto& place : code_sites()) files[place.file][place.line].push_back(place.requirement);
  for (const auto& [file, named] : files) {
    Html listing;
    std::size_t number = 0;
    for (const auto line : lines_of_code(file)) {
      const auto id = fmt::format("L{}", ++number);
      listing += element(named.contains(number) ? "mark" : "span", {{"id", id}}, numbered(number, line)) + "\n";
      if (named.contains(number))
        listing += element("span.named", Html("      ") + requirement_links(named.at(number))) + "\n";
    }
    if (listing.empty()) continue;
    site.add_page(code_page(file), file, element("pre.code", {{"tabindex", "0"}}, listing));
    site.add_entry("code", code_page(file), file, "");
  }
}

}  // namespace mayday::conformance::site
