#pragma once

#include <string>
#include <string_view>

namespace mayday::conformance {

/// `text` broken at spaces into lines of at most `width`, each after `indent`, with a final line end.
std::string wrap(std::string_view text, std::string_view indent = "  ", std::size_t width = 100);

}  // namespace mayday::conformance
