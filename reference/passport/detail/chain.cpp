#include "mayday/reference/passport/detail/chain.hpp"

#include <array>

#include <openssl/x509v3.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/es256.hpp"
#include "mayday/reference/passport/detail/validations.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::passport {
namespace {

constexpr std::string_view id_pe_tn_auth_list = "1.3.6.1.5.5.7.1.26";
constexpr std::string_view id_pe_jwt_claim_constraints = "1.3.6.1.5.5.7.1.27";
constexpr std::string_view id_pe_enhanced_claim_constraints = "1.3.6.1.5.5.7.1.33";  // RFC 9118.
constexpr int security_level = 2;  // 112 bits: no SHA-1, and no RSA below 2048 bits.

void free_stack(STACK_OF(X509) * stack) { sk_X509_free(stack); }
using Stack = Owned<STACK_OF(X509), free_stack>;

Stack stack_of(const Certificates& certificates) {
  Stack stack(sk_X509_new_null());
  for (const auto& certificate : Native::of(certificates)) {
    if (!stack || sk_X509_push(stack.get(), certificate.get()) <= 0) throw std::bad_alloc();
  }
  return stack;
}

// RFC 5280 4.1.2.5 counts the second of notAfter as valid, and OpenSSL 3.0 does not.
int allow_last_second(int ok, X509_STORE_CTX* context) {
  if (ok != 0 || X509_STORE_CTX_get_error(context) != X509_V_ERR_CERT_HAS_EXPIRED) return ok;
  const auto now = X509_VERIFY_PARAM_get_time(X509_STORE_CTX_get0_param(context));
  return is_valid_at(X509_STORE_CTX_get_current_cert(context), now) ? 1 : 0;
}

Refusal refusal_for(int error) {
  const bool untimely = error == X509_V_ERR_CERT_HAS_EXPIRED || error == X509_V_ERR_CERT_NOT_YET_VALID;
  return {untimely ? Cause::certificate_not_valid : Cause::certificate_untrusted, X509_verify_cert_error_string(error)};
}

Signer signer_of(const X509* certificate) {
  const Owned<BIO, BIO_free> subject(BIO_new(BIO_s_mem()));
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  unsigned size = 0;
  if (!subject || X509_digest(certificate, EVP_sha256(), digest.data(), &size) != 1) throw std::bad_alloc();
  X509_NAME_print_ex(subject.get(), X509_get_subject_name(certificate), 0, XN_FLAG_RFC2253);
  std::string name(BIO_ctrl_pending(subject.get()), '\0');
  BIO_read(subject.get(), name.data(), static_cast<int>(name.size()));
  return {printable(name, std::string::npos), to_hex(as_text(digest.data(), size))};
}

Result<std::optional<TnAuthList>> read_extensions(const X509* certificate) {
  std::optional<TnAuthList> list;
  for (int i = 0; i < X509_get_ext_count(certificate); ++i) {
    auto* const extension = X509_get_ext(certificate, i);
    std::array<char, 64> buffer{};
    OBJ_obj2txt(buffer.data(), static_cast<int>(buffer.size()), X509_EXTENSION_get_object(extension), 1);
    const std::string_view oid = buffer.data();
    // A verifier has to enforce them (RFC 8226 8), so passing over them could accept what the issuer forbade.
    if (oid == id_pe_jwt_claim_constraints || oid == id_pe_enhanced_claim_constraints) {
      return Error{"a certificate has JWT claim constraints, which are not supported"};
    }
    if (oid != id_pe_tn_auth_list) continue;
    if (list) return Error{"a certificate has two TNAuthLists"};
    const auto* const der = X509_EXTENSION_get_data(extension);
    list = parse_tn_auth_list(as_text(ASN1_STRING_get0_data(der), ASN1_STRING_length(der)));
    if (!list) return Error{"a certificate has a malformed TNAuthList"};
  }
  return list;
}

Outcome<Credential> credential_of(const STACK_OF(X509) * path, EVP_PKEY* key) {
  X509* const leaf = sk_X509_value(path, 0);
  // The path's leaf may be an anchor's copy of the certificate, and the key has to last as long as the chain.
  Credential credential{signer_of(leaf), key};
  if (!is_p256(credential.key)) return Refusal{Cause::certificate_unsupported, "the signer's key is not on P-256"};
  if ((X509_get_key_usage(leaf) & KU_DIGITAL_SIGNATURE) == 0) {
    return Refusal{Cause::certificate_unsupported, "the signer's key usage lacks digitalSignature"};
  }
  for (int i = 0; i < sk_X509_num(path); ++i) {
    const auto extensions = read_extensions(sk_X509_value(path, i));
    if (!extensions) return Refusal{Cause::certificate_unsupported, extensions.error().message};
    const auto& list = *extensions;
    if (!list) continue;
    credential.lists.push_back(*list);
    if (i > 0) continue;
    credential.signer.provider_codes = list->provider_codes;
    credential.signer.numbers = list->numbers;
  }
  return credential;
}

std::optional<std::chrono::sys_seconds> seconds_of(const ASN1_TIME* time) {
  std::tm parts{};
  if (ASN1_TIME_to_tm(time, &parts) != 1) return std::nullopt;
  return std::chrono::sys_seconds(std::chrono::seconds(timegm(&parts)));
}

// OpenSSL chooses among issuers by their times, so a certificate that is not on the path now may be on it later.
void remember(const Certificates& chain, const Certificates& anchors, std::chrono::sys_seconds now,
              const Credential& credential) {
  using std::chrono::sys_seconds;
  constexpr std::chrono::seconds second(1);
  Validations::Success success{Native::identity_of(anchors), sys_seconds::min(), sys_seconds::max(), credential};
  for (const auto* const certificates : {&chain, &anchors}) {
    for (const auto& certificate : Native::of(*certificates)) {
      const auto first = seconds_of(X509_get0_notBefore(certificate.get()));
      const auto last = seconds_of(X509_get0_notAfter(certificate.get()));
      if (!first || !last) return;
      // In its last second a certificate is valid, but OpenSSL prefers another.
      for (const auto change : {*first, *last, *last + second}) {
        if (change <= now) success.from = std::max(success.from, change);
        if (change > now) success.until = std::min(success.until, change - second);
      }
    }
  }
  Native::validations_of(chain).keep(std::move(success));
}

}  // namespace

Outcome<Credential> validate(const Certificates& chain, const Certificates& anchors, std::chrono::sys_seconds now,
                             std::chrono::sys_seconds iat) {
  if (const auto known = Native::validations_of(chain).find(anchors);
      known && known->from <= std::min(now, iat) && std::max(now, iat) <= known->until) {
    return known->credential;
  }
  const ErrorScope scope;
  X509* const leaf = Native::of(chain).front().get();
  const auto untrusted = stack_of(chain);
  const auto trusted = stack_of(anchors);
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> context(X509_STORE_CTX_new());
  if (!context || X509_STORE_CTX_init(context.get(), nullptr, leaf, untrusted.get()) != 1) throw std::bad_alloc();
  X509_STORE_CTX_set0_trusted_stack(context.get(), trusted.get());
  X509_STORE_CTX_set_verify_cb(context.get(), allow_last_second);
  auto* const parameters = X509_STORE_CTX_get0_param(context.get());
  X509_VERIFY_PARAM_set_time(parameters, now.time_since_epoch().count());
  X509_VERIFY_PARAM_set_auth_level(parameters, security_level);
  // An anchor need not be self-signed.
  X509_VERIFY_PARAM_set_flags(parameters, X509_V_FLAG_PARTIAL_CHAIN);
  const bool valid = X509_verify_cert(context.get()) == 1;
  if (!valid && machines::step(req::rfc8224_6_2::credential)) {
    return refusal_for(X509_STORE_CTX_get_error(context.get()));
  }
  if (!is_valid_at(leaf, iat.time_since_epoch().count())) {
    return Refusal{Cause::certificate_not_valid, "the signer's certificate is not valid at iat"};
  }
  const auto* const path = X509_STORE_CTX_get0_chain(context.get());
  auto outcome = credential_of(path, X509_get0_pubkey(leaf));
  if (const auto* const credential = std::get_if<Credential>(&outcome); valid && credential != nullptr)
    remember(chain, anchors, now, *credential);
  return outcome;
}

}  // namespace mayday::passport
