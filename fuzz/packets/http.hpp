#pragma once

#include <string_view>

namespace mayday::fuzz {

/// A stream of HTTP messages, each also read as one of Ub.
void check_http(std::string_view stream, bool of_requests);

}  // namespace mayday::fuzz
