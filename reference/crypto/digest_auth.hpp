#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/sip/params.hpp"

// Digest authentication with MD5 (RFC 2617 3.2, RFC 3261 22.4).
namespace mayday::crypto {

/// The parameters of a Digest challenge or of credentials, as views into `value`; nothing for another scheme, or if
/// one is malformed or stands twice.
std::optional<sip::Params> parse_digest(std::string_view value);

struct DigestInput {
  std::string username;
  std::string realm;
  std::string password;  ///< Any bytes.
  std::string method;
  std::string uri;
  std::string nonce;
  std::string qop;  ///< "auth", "auth-int", or empty for the form of RFC 2069.
  std::string nc;
  std::string cnonce;
  std::string body;  ///< Counts only with auth-int.

  /// All that credentials state: everything but the password, the method and the body.
  static DigestInput of(const sip::Params& credentials);
};

/// The request-digest, in lower-case hexadecimal.
std::string digest_response(const DigestInput& input);
/// Whether `response` is that, in a time that does not tell how much of it is.
bool is_digest_response(std::string_view response, const DigestInput& input);
/// The value of an Authorization or Proxy-Authorization field.
std::string digest_credentials(const DigestInput& input, std::string_view algorithm = "MD5");

}  // namespace mayday::crypto
