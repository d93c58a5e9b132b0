#pragma once

#include <string>
#include <vector>

#include "mayday/reference/sip/message.hpp"

namespace mayday::sip {

/// Why a message cannot be used, and the status that tells its sender so.
struct Defect {
  int status = 400;
  Error error;
};

/// A message cut into start line, fields and body, whose values have not been looked at yet. With a defect, `message`
/// holds what could be made out, which may be enough to send a response.
struct Parsed {
  Message message;
  std::optional<Defect> defect;
  std::string_view source;  ///< The bytes given; `message` keeps them.
  std::size_t excess = 0;   ///< How many of them came after the body.

  /// `error`, whose offset counts from the start of `part`, with an offset into `source`.
  [[nodiscard]] Error locate(std::string_view part, Error error) const;
};

/// Cuts up one datagram, or one message from a stream.
Parsed parse_message(std::string bytes);

/// Cuts the header at the start of `text` into fields, and leaves `text` at what follows the empty line.
/// The error's offset counts from where `text` began.
Failure parse_fields(std::string_view& text, std::vector<Field>& fields);

/// The value of Content-Length, if there is one. The error's offset counts from `origin`.
Result<std::optional<std::size_t>> content_length(const std::vector<Field>& fields, const char* origin);

}  // namespace mayday::sip
