#pragma once

#include "mayday/reference/crypto/digest_auth.hpp"
#include "mayday/reference/crypto/milenage.hpp"
#include "mayday/reference/mikey/key.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::relay {

// Digest AKA in SIP (RFC 3310), and the keys that travel under the association that it makes.

/// From the text of a file with "k" and "opc".
Result<crypto::Milenage> parse_usim(std::string_view text);

/// A challenge, as either side knows it.
struct Challenge {
  std::string realm;
  std::string nonce;
  std::string rand;
  std::string autn;

  static Challenge make(const crypto::Milenage& usim, std::string realm, std::string rand, std::uint64_t sqn);
  /// Nothing unless the response has one for AKAv1-MD5.
  static std::optional<Challenge> of(const sip::Message& response);
  /// The value of WWW-Authenticate.
  [[nodiscard]] std::string field() const;

  /// The value of Authorization for a REGISTER to `uri`. With `sqn` it asks to resynchronise to that number.
  [[nodiscard]] std::string answer(const crypto::Milenage& usim, std::string_view identity, std::string_view uri,
                                   std::string cnonce, std::optional<std::uint64_t> sqn = {}) const;

  /// What a request makes of it.
  struct Verdict {
    bool answers = false;
    bool right = false;
    std::optional<std::uint64_t> sqn;  ///< From an authentic AUTS.
  };
  [[nodiscard]] Verdict judge(const sip::Message& request, const crypto::Milenage& usim) const;

  /// The key of the association.
  [[nodiscard]] octets::Secret key(const crypto::Milenage& usim) const;
};

/// The identity without its scheme.
std::string user_name_of(std::string_view identity);

std::string seal(const mikey::Key& key, const octets::Secret& association, Random& random);
std::optional<mikey::Key> open_sealed(std::string_view sealed, const octets::Secret& association);

}  // namespace mayday::relay
