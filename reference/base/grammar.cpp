#include "mayday/reference/base/grammar.hpp"

#include <fmt/core.h>

namespace mayday::grammar {

Error syntax_error(std::string_view text, const Furthest& furthest) {
  const auto offset = static_cast<std::size_t>(furthest.at - text.data());
  const auto rest = text.substr(offset);
  const auto line = rest.substr(0, rest.find("\r\n"));
  std::string found = "\"" + printable(line, 32) + "\"";
  if (line.empty()) found = rest.empty() ? "nothing" : "the end of the line";
  return {fmt::format("expected {}, found {}", furthest.expected, found), offset};
}

}  // namespace mayday::grammar
