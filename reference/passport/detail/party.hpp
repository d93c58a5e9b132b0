#pragma once

#include <optional>
#include <string>

#include "mayday/reference/sip/uri.hpp"

namespace mayday::passport {

/// The canonical forms of an address (RFC 8224 8). It has both where RFC 8224 8.1 leaves it to each signer whether the
/// user part is a number.
struct Party {
  std::optional<std::string> tn;
  std::optional<std::string> uri;
  bool prefers_tn = false;

  [[nodiscard]] const std::string& text() const { return prefers_tn ? *tn : *uri; }
};

Party party_of(const sip::Uri& uri);

/// The tn-spec of RFC 8224 8.3.
bool is_canonical_number(std::string_view text);

}  // namespace mayday::passport
