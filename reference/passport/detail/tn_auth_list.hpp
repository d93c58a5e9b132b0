#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mayday/reference/passport/verify.hpp"

namespace mayday::passport {

/// RFC 8226 9.
struct TnAuthList {
  std::vector<std::string> provider_codes;
  std::vector<NumberRange> numbers;

  [[nodiscard]] bool lists(std::string_view number) const;
};

/// From the DER in the extension; nothing if that is malformed.
std::optional<TnAuthList> parse_tn_auth_list(std::string_view der);

}  // namespace mayday::passport
