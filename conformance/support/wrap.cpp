#include "mayday/conformance/support/wrap.hpp"

#include <utility>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

std::string wrap(std::string_view text, std::string_view indent, std::size_t width) {
  std::string result;
  std::string line;
  for (const auto word : split(text, ' ')) {
    if (!line.empty() && indent.size() + line.size() + 1 + word.size() > width) {
      result.append(indent).append(std::exchange(line, {})).append("\n");
    }
    line.append(line.empty() ? "" : " ").append(word);
  }
  return result.append(indent).append(line).append("\n");
}

}  // namespace mayday::conformance
