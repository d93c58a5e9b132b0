#pragma once

#include <string_view>

namespace mayday::sip {

/// The long name for a compact one; any other name as it is.
std::string_view long_name(std::string_view name);

/// Whether commas in a field of this long name separate values.
bool is_list(std::string_view name);

}  // namespace mayday::sip
