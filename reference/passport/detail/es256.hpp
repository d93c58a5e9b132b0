#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/passport/detail/openssl.hpp"

// RFC 7518 3.4: ECDSA with P-256 and SHA-256. A signature is R and then S, of 32 bytes each.
namespace mayday::passport {

bool is_p256(const EVP_PKEY* key);
std::optional<std::string> es256_sign(EVP_PKEY* key, std::string_view input);
bool es256_verify(EVP_PKEY* key, std::string_view input, std::string_view signature);
std::string sha256(std::string_view input);

}  // namespace mayday::passport
