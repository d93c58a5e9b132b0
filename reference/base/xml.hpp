#pragma once

#include <string_view>

#include <pugixml.hpp>

#include "mayday/reference/base/result.hpp"

namespace mayday {

/// Parses within the nesting limit. Entities declared in a DTD are never expanded.
Failure parse_xml(std::string_view text, pugi::xml_document& document);

/// An element's name without its namespace prefix.
std::string_view local_name(const pugi::xml_node& node);

}  // namespace mayday
