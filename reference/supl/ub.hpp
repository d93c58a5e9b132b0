#pragma once

#include <chrono>

#include "mayday/reference/crypto/digest_auth.hpp"
#include "mayday/reference/crypto/wiped.hpp"
#include "mayday/reference/supl/http.hpp"

// The messages of bootstrapping: HTTP Digest AKA (RFC 3310) with qop auth-int, and the BSF's XML answer.
namespace mayday::supl::ub {

/// Empty if it is not base64.
std::string from_base64(std::string_view text);

struct Challenge {
  std::string realm;
  std::string nonce;
  std::string qop;  ///< "auth-int" if that is offered, else "auth" or nothing.
  std::string opaque;
  std::string rand;
  std::string autn;
};

struct Credentials {
  crypto::DigestInput digest;  ///< Without a password. In a first request the nonce is empty.
  std::string response;
  std::optional<std::string> auts;  ///< Its octets.

  [[nodiscard]] bool were_made_with(std::string_view password) const;
};

struct Grant {
  std::string btid;
  std::chrono::sys_seconds expiry;
};

/// The request that only names the subscriber.
Http first_request(const std::string& impi, const std::string& realm);
/// With an `auts`, the password has to be empty.
Http answer(const std::string& impi, const Challenge& challenge, std::string_view password, const std::string& cnonce,
            std::string_view auts = {});
std::optional<Credentials> read_credentials(const Http& request);

Http challenge(const std::string& realm, std::string_view rand, std::string_view autn);
/// Nothing unless it is a 401 with an AKAv1-MD5 challenge.
std::optional<Challenge> read_challenge(const Http& response);

Http success(const Grant& grant, const Credentials& credentials, std::string_view password);
/// Nothing unless it is a 200 with a B-TID and a lifetime.
std::optional<Grant> read_grant(const Http& response);
/// Whether the response's rspauth is right for the request (RFC 2617 3.2.3); nothing if it has none.
std::optional<bool> has_right_rspauth(const Http& response, const Http& request, std::string_view password);

}  // namespace mayday::supl::ub
