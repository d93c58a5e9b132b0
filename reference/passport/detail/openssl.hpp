#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/x509.h>

#include "mayday/reference/passport/credentials.hpp"

namespace mayday::passport {

template <auto Free>
struct Freeing {
  void operator()(auto* object) const { Free(object); }
};

template <class T, auto Free>
using Owned = std::unique_ptr<T, Freeing<Free>>;
using OwnedCertificate = Owned<X509, X509_free>;

/// Leaves the thread's error queue as it was found, for other users of OpenSSL.
struct ErrorScope {
  ErrorScope() { ERR_set_mark(); }
  ErrorScope(const ErrorScope&) = delete;
  ErrorScope& operator=(const ErrorScope&) = delete;
  ~ErrorScope() { ERR_pop_to_mark(); }
};

class Validations;

/// The objects behind the public types.
struct Native {
  static EVP_PKEY* of(const PrivateKey& key);
  static const std::vector<OwnedCertificate>& of(const Certificates& certificates);
  static Validations& validations_of(const Certificates& chain);
  /// The same for all copies of these certificates, and for no others.
  static std::weak_ptr<const void> identity_of(const Certificates& certificates) { return certificates.content_; }
};

inline bool is_valid_at(const X509* certificate, std::time_t time) {
  const int start = ASN1_TIME_cmp_time_t(X509_get0_notBefore(certificate), time);
  return (start == -1 || start == 0) && ASN1_TIME_cmp_time_t(X509_get0_notAfter(certificate), time) >= 0;
}

inline const unsigned char* as_bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

inline std::string_view as_text(const unsigned char* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

}  // namespace mayday::passport
