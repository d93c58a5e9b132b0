#pragma once

#include <string_view>
#include <vector>

#include "mayday/reference/sip/message.hpp"

namespace mayday::sip {

/// A body, or a part of a multipart one.
struct Body {
  std::vector<Field> fields;  ///< Of a part.
  std::string type;           ///< "type/subtype" in lower case; empty if it is not stated.
  std::string_view content;
  std::vector<Body> parts;
  /// The part's content starts without an empty line before it, a slip that deployed emergency equipment makes.
  bool lacks_empty_line = false;

  /// The content of this body and of all parts within it that have this type.
  [[nodiscard]] std::vector<std::string_view> find_all(std::string_view wanted) const;
};

/// Takes a message's body apart (RFC 2046 5.1.1). The error's offset counts from the start of the body.
Result<Body> parse_body(const Message& message);

}  // namespace mayday::sip
