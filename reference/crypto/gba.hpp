#pragma once

#include "mayday/reference/crypto/milenage.hpp"

// The keys of the generic bootstrapping architecture (TS 33.220).
namespace mayday::crypto {

/// CK and then IK.
Wiped gba_ks(const Milenage::Keys& keys);
/// Annex B.3. `naf_id` is the NAF's FQDN and the five octets that name the security protocol.
Wiped gba_ks_naf(const Wiped& ks, std::string_view rand, std::string_view impi, std::string_view naf_id);

/// `hash` is OpenSSL's name for it, such as "SHA256".
Wiped hmac(const char* hash, std::string_view key, std::string_view text);

}  // namespace mayday::crypto
