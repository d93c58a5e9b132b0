#include "mayday/reference/crypto/tls_certificates.hpp"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "mayday/reference/passport/detail/openssl.hpp"

namespace mayday::tls {
namespace {

using passport::ErrorScope;
using passport::Owned;

void free_stack(STACK_OF(X509) * stack) { sk_X509_free(stack); }

Owned<BIO, BIO_free> reader_of(std::string_view text) {
  return Owned<BIO, BIO_free>(BIO_new_mem_buf(text.empty() ? "" : text.data(), static_cast<int>(text.size())));
}

// Without it OpenSSL would ask on the terminal.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*context*/) { return -1; }

}  // namespace

Result<Chain> Chain::from_pem(std::string_view text) {
  const ErrorScope errors;
  const auto reader = reader_of(text);
  Chain chain;
  while (auto* const certificate = PEM_read_bio_X509(reader.get(), nullptr, no_passphrase, nullptr)) {
    chain.certificates_.emplace_back(certificate, X509_free);
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
    return Error{"certificate " + std::to_string(chain.certificates_.size() + 1) + " is damaged"};
  }
  if (chain.certificates_.empty()) return Error{"expected a certificate in PEM"};
  return chain;
}

Chain Chain::from_der(const std::vector<std::string>& certificates) {
  const ErrorScope errors;
  Chain chain;
  for (const auto& der : certificates) {
    const auto* at = passport::as_bytes(der);
    if (!chain.certificates_.emplace_back(d2i_X509(nullptr, &at, std::ssize(der)), X509_free)) return {};
  }
  return chain;
}

bool Chain::is_trusted(const Chain& roots, std::chrono::sys_seconds now) const {
  const ErrorScope errors;
  const Owned<X509_STORE, X509_STORE_free> store(X509_STORE_new());
  const Owned<STACK_OF(X509), free_stack> given(sk_X509_new_null());
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> check(X509_STORE_CTX_new());
  if (certificates_.empty() || !store || !given || !check) return false;
  for (const auto& root : roots.certificates_) X509_STORE_add_cert(store.get(), root.get());
  for (const auto& certificate : certificates_) sk_X509_push(given.get(), certificate.get());
  if (X509_STORE_CTX_init(check.get(), store.get(), certificates_.front().get(), given.get()) != 1) return false;
  X509_STORE_CTX_set_time(check.get(), 0, now.time_since_epoch().count());
  // Level 2 wants RSA keys of 2048 bits, and no signature with MD5 or SHA-1.
  X509_VERIFY_PARAM_set_auth_level(X509_STORE_CTX_get0_param(check.get()), 2);
  return X509_STORE_CTX_set_purpose(check.get(), X509_PURPOSE_SSL_SERVER) == 1 && X509_verify_cert(check.get()) == 1;
}

// To OpenSSL a name with a leading dot would stand for any host below it.
bool Chain::names(std::string_view fqdn) const {
  const ErrorScope errors;
  return !certificates_.empty() && !fqdn.empty() && !fqdn.starts_with('.') &&
         X509_check_host(certificates_.front().get(), fqdn.data(), fqdn.size(), X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS,
                         nullptr) == 1;
}

Result<RsaKey> RsaKey::from_pem(std::string_view text) {
  const ErrorScope errors;
  RsaKey read{{PEM_read_bio_PrivateKey(reader_of(text).get(), nullptr, no_passphrase, nullptr), EVP_PKEY_free}};
  if (!read.key) return Error{"expected a private key in PEM, without a passphrase"};
  if (EVP_PKEY_is_a(read.key.get(), "RSA") != 1) return Error{"the ACA-based method needs an RSA key"};
  return read;
}

bool RsaKey::belongs_to(const Chain& chain) const {
  const ErrorScope errors;
  return !chain.certificates().empty() && X509_check_private_key(chain.certificates().front().get(), key.get()) == 1;
}

}  // namespace mayday::tls
