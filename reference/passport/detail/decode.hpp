#pragma once

#include <string>
#include <string_view>

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"

namespace mayday::passport {

/// Parses an Identity line, its value or a bare token strictly, and gives the form that docs/commands.md describes.
Result<boost::json::object> decode(std::string_view text);

}  // namespace mayday::passport
