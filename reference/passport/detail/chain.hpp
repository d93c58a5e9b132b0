#pragma once

#include <chrono>
#include <vector>

#include "mayday/reference/passport/detail/openssl.hpp"
#include "mayday/reference/passport/detail/tn_auth_list.hpp"

namespace mayday::passport {

struct Credential {
  Signer signer;
  EVP_PKEY* key = nullptr;        ///< Belongs to the chain.
  std::vector<TnAuthList> lists;  ///< Of every certificate on the path that has one.
};

/// RFC 5280 6 at `now`, without revocation. The signer's certificate has to be valid at `iat` too (RFC 8224 6.2).
Outcome<Credential> validate(const Certificates& chain, const Certificates& anchors, std::chrono::sys_seconds now,
                             std::chrono::sys_seconds iat);

}  // namespace mayday::passport
