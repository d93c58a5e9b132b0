#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include <openssl/types.h>

#include "mayday/reference/base/result.hpp"

namespace mayday::tls {

/// One or more X.509 certificates: a server's own and then its intermediates, or some roots.
class Chain {
 public:
  static Result<Chain> from_pem(std::string_view text);
  /// Empty if one of them cannot be read.
  static Chain from_der(const std::vector<std::string>& certificates);

  /// Whether it leads to one of the roots, is valid at that time, and may be a TLS server's.
  [[nodiscard]] bool is_trusted(const Chain& roots, std::chrono::sys_seconds now) const;
  /// Whether the first certificate is for this host (RFC 6125 6.4).
  [[nodiscard]] bool names(std::string_view fqdn) const;
  [[nodiscard]] const std::vector<std::shared_ptr<X509>>& certificates() const { return certificates_; }

 private:
  std::vector<std::shared_ptr<X509>> certificates_;
};

struct RsaKey {
  std::shared_ptr<EVP_PKEY> key;

  static Result<RsaKey> from_pem(std::string_view text);
  [[nodiscard]] bool belongs_to(const Chain& chain) const;
};

}  // namespace mayday::tls
