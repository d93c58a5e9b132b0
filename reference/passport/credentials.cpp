#include "mayday/reference/passport/credentials.hpp"

#include <openssl/pem.h>

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/passport/detail/es256.hpp"
#include "mayday/reference/passport/detail/validations.hpp"

namespace mayday::passport {
namespace {

Owned<BIO, BIO_free> reader_of(std::string_view pem) {
  if (pem.empty() || pem.size() > limits::file) return nullptr;
  return Owned<BIO, BIO_free>(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())));
}

// Without it OpenSSL would ask at the terminal.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

}  // namespace

struct PrivateKey::Content {
  Owned<EVP_PKEY, EVP_PKEY_free> key;
};

struct Certificates::Content {
  std::vector<OwnedCertificate> all;
  mutable Validations validations;
};

EVP_PKEY* Native::of(const PrivateKey& key) { return key.content_->key.get(); }
const std::vector<OwnedCertificate>& Native::of(const Certificates& certificates) { return certificates.content_->all; }

Validations& Native::validations_of(const Certificates& chain) { return chain.content_->validations; }

Result<PrivateKey> PrivateKey::from_pem(std::string_view pem) {
  const ErrorScope scope;
  auto content = std::make_shared<Content>();
  if (const auto reader = reader_of(pem)) {
    content->key.reset(PEM_read_bio_PrivateKey(reader.get(), nullptr, no_passphrase, nullptr));
  }
  if (!content->key) return Error{"expected a private key in PEM, not encrypted"};
  if (!is_p256(content->key.get())) return Error{"ES256 needs a key on the curve P-256"};
  return PrivateKey(std::move(content));
}

Result<Certificates> Certificates::from_pem(std::string_view pem) {
  const ErrorScope scope;
  auto content = std::make_shared<Content>();
  if (const auto reader = reader_of(pem)) {
    while (OwnedCertificate next{PEM_read_bio_X509(reader.get(), nullptr, no_passphrase, nullptr)}) {
      content->all.push_back(std::move(next));
    }
    if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
      return Error{"certificate " + std::to_string(content->all.size() + 1) + " is damaged"};
    }
  }
  if (content->all.empty()) return Error{"expected one or more certificates in PEM"};
  return Certificates(std::move(content));
}

bool Certificates::is_for(const PrivateKey& key) const {
  const ErrorScope scope;
  return X509_check_private_key(content_->all.front().get(), Native::of(key)) == 1;
}

bool Certificates::is_valid_at(std::chrono::sys_seconds time) const {
  return passport::is_valid_at(content_->all.front().get(), time.time_since_epoch().count());
}

}  // namespace mayday::passport
