#pragma once

#include <set>

#include "mayday/reference/passport/verify.hpp"

namespace mayday::passport {

/// Which signers may assert which namespaces, for VerifyOptions::may_assert (RFC 8443 7.2).
class Authority {
 public:
  /// `signer` is spc:CODE, for a code in the TNAuthList, or sha256:HEX, of the certificate. False if either is
  /// malformed.
  [[nodiscard]] bool grant(std::string_view signer, std::string_view name_space);
  bool operator()(const Signer& signer, std::string_view name_space) const;

 private:
  std::set<std::pair<std::string, std::string>> grants_;
};

}  // namespace mayday::passport
