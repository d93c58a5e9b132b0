#include "mayday/conformance/run/ladder.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

std::string draw_ladder(const std::vector<Arrow>& arrows, std::string_view indent) {
  std::vector<std::string> columns;
  std::size_t width = 10;
  for (const auto& arrow : arrows) {
    for (const auto& name : {arrow.from, arrow.to}) {
      if (!name.empty() && !contains(columns, name)) columns.push_back(name);
      width = std::max(width, name.size() + 2);
    }
  }
  if (columns.empty()) return "";
  const bool timed = std::ranges::any_of(arrows, [](const Arrow& arrow) { return arrow.at > Time(0); });
  const auto position = [&](const std::string& name) {
    return (std::ranges::find(columns, name) - columns.begin()) * width;
  };

  std::string text = fmt::format("{}{:{}}", indent, "", timed ? 10 : 0);
  for (const auto& name : columns) text += &name == &columns.back() ? name + "\n" : fmt::format("{:{}}", name, width);
  for (const auto& arrow : arrows) {
    std::string line((columns.size() - 1) * width + 1, ' ');
    for (const auto& name : columns) line[position(name)] = '|';
    const auto to = position(arrow.to);
    if (arrow.from.empty() || arrow.from == arrow.to) {
      line[to] = '*';
    } else if (const auto from = position(arrow.from); from < to) {
      line.replace(from + 1, to - from - 1, std::string(to - from - 2, '-') + '>');
    } else {
      line.replace(to + 1, from - to - 1, '<' + std::string(from - to - 2, '-'));
    }
    const auto time = timed ? fmt::format("{:7.3f}s  ", std::chrono::duration<double>(arrow.at).count()) : "";
    text += fmt::format("{}{}{}  {}\n", indent, time, line, arrow.caption);
  }
  return text;
}

}  // namespace mayday::conformance
