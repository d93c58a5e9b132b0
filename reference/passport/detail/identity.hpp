#pragma once

#include <string_view>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/sip/params.hpp"

namespace mayday::passport {

/// The value of an Identity field (RFC 8224 4), as views into its text.
struct Identity {
  std::string_view token;
  std::string_view info;  ///< Empty only for a bare token.
  sip::Params params;     ///< Those after info.

  /// Whether the parameter has this value: in any case as a token, exactly as a quoted string (RFC 3261 7.3.1).
  [[nodiscard]] bool says(std::string_view name, std::string_view value) const;
};

Result<Identity> parse_identity(std::string_view value);
/// Also takes the whole line or a bare token, with blank space around it.
Result<Identity> parse_pasted_identity(std::string_view text);

}  // namespace mayday::passport
