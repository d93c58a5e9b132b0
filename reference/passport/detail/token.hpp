#pragma once

#include <string>
#include <string_view>

#include "mayday/reference/passport/detail/claims.hpp"
#include "mayday/reference/passport/detail/identity.hpp"

namespace mayday::passport {

/// A well-formed PASSporT in the full form. Its signature has not been checked.
struct Token {
  boost::json::object header;
  boost::json::object payload;
  Claims claims;
  std::string_view signed_part;
  std::string signature;
};

/// Also holds the token's header against the field's parameters, unless the token is bare.
Outcome<Token> read_token(const Identity& identity);

/// RFC 8225 7.
inline bool is_compact(std::string_view token) { return token.starts_with(".."); }
Result<std::string> read_signature(std::string_view encoded);

/// The JWS Signing Input (RFC 8225 6).
std::string signed_part_of(const boost::json::object& header, const boost::json::object& payload);

}  // namespace mayday::passport
