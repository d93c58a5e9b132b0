#pragma once

#include <string>
#include <string_view>

// A product's bytes, as text that can only be read.
namespace mayday::conformance {

/// UTF-8 in which the characters that reorder, hide or break a line without showing have become \uNNNN. Within a JSON
/// string that is the same text.
std::string escape_invisible(std::string_view text);

/// One line: printable(), and then escape_invisible().
std::string inert(std::string_view bytes, std::size_t limit = std::string::npos);

/// Whether a message is better read in hexadecimal.
bool is_binary(std::string_view bytes);

/// Lines of 16 bytes: the offset, the bytes in hexadecimal, and those that are ASCII.
std::string hex_dump(std::string_view bytes);

}  // namespace mayday::conformance
