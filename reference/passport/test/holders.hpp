#pragma once

#include <functional>

#include <openssl/ec.h>
#include <openssl/pem.h>

#include "mayday/reference/passport/detail/openssl.hpp"

// Keys and certificates for tests and benchmarks.
namespace mayday::passport {

inline constexpr std::chrono::sys_seconds now{std::chrono::seconds(1'800'000'000)};

inline std::string written(const std::function<void(BIO*)>& write) {
  const Owned<BIO, BIO_free> bio(BIO_new(BIO_s_mem()));
  write(bio.get());
  std::string text(BIO_ctrl_pending(bio.get()), '\0');
  BIO_read(bio.get(), text.data(), static_cast<int>(text.size()));
  return text;
}

struct Holder {
  PrivateKey key;
  Certificates certificate;
  std::string certificate_pem;
};

/// Valid for `life` either side of `now`. Without an issuer it signs itself.
inline Holder certified(std::string_view name, const Holder* issuer = nullptr,
                        std::chrono::seconds life = std::chrono::hours(1)) {
  const Owned<EVP_PKEY, EVP_PKEY_free> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  const OwnedCertificate certificate(X509_new());
  auto* const subject = X509_get_subject_name(certificate.get());
  X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC, as_bytes(name), static_cast<int>(name.size()), -1, 0);
  X509_set_issuer_name(certificate.get(), issuer != nullptr
                                              ? X509_get_subject_name(Native::of(issuer->certificate).front().get())
                                              : subject);
  ASN1_TIME_set(X509_getm_notBefore(certificate.get()), (now - life).time_since_epoch().count());
  ASN1_TIME_set(X509_getm_notAfter(certificate.get()), (now + life).time_since_epoch().count());
  X509_set_pubkey(certificate.get(), key.get());
  X509_sign(certificate.get(), issuer != nullptr ? Native::of(issuer->key) : key.get(), EVP_sha256());
  const auto key_pem =
      written([&](BIO* bio) { PEM_write_bio_PrivateKey(bio, key.get(), nullptr, nullptr, 0, nullptr, nullptr); });
  const auto pem = written([&](BIO* bio) { PEM_write_bio_X509(bio, certificate.get()); });
  return {*PrivateKey::from_pem(key_pem), *Certificates::from_pem(pem), pem};
}

}  // namespace mayday::passport
