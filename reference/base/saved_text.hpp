#pragma once

#include <string>
#include <string_view>

#include "mayday/reference/base/result.hpp"

// Files as editors and terminals save them. The wire gets none of this leniency.
namespace mayday {

/// Drops a byte order mark, and turns UTF-16, marked or not, into UTF-8. Other bytes are left as they are.
Result<std::string> decode_saved_text(std::string_view bytes);

/// Turns each CRLF, lone CR and lone LF into `line_end`.
std::string with_line_ends(std::string_view text, std::string_view line_end);

/// "name:line:column: message", for an error in `text`.
std::string describe(const Error& error, std::string_view name, std::string_view text);

}  // namespace mayday
