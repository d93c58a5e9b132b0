#pragma once

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/result.hpp"
#include "mayday/reference/crypto/octets.hpp"

// ECCSI (RFC 6507) on P-256 with SHA-256. A point is 04 || x || y, and `kpak` is the KMS's public authentication key.
namespace mayday::eccsi {

using octets::Secret;

/// r, s and the PVT.
inline constexpr std::size_t signature_size = 129;

/// The secret signing key and the public validation token of one identifier.
struct KeyPair {
  Secret ssk;
  std::string pvt;
};

/// 4.2.
Failure check_public_key(std::string_view kpak);
/// 5.1.2.
Failure validate(std::string_view kpak, std::string_view identifier, const KeyPair& pair);

/// 5.2.1, with a pair that has been validated.
std::string sign(std::string_view kpak, std::string_view identifier, const KeyPair& pair, std::string_view message,
                 Random& random);
/// 5.2.2.
Failure verify(std::string_view kpak, std::string_view identifier, std::string_view message,
               std::string_view signature);

// The KMS's side (4.2 and 5.1.1). A KSAK is an integer from 1 to q - 1.
Secret make_master_secret(Random& random);
Result<std::string> public_key_of(const Secret& ksak);
Result<KeyPair> issue(const Secret& ksak, std::string_view identifier, Random& random);

}  // namespace mayday::eccsi
