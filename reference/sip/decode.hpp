#pragma once

#include <string>
#include <string_view>

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"

namespace mayday::sip {

/// Parses one message strictly, and gives the form that docs/commands.md describes.
Result<boost::json::object> decode(std::string_view bytes);

/// The bytes that a message had on the wire before it was saved as text, perhaps with other line ends.
std::string restore_line_ends(std::string_view text);

}  // namespace mayday::sip
