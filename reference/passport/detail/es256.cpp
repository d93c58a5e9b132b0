#include "mayday/reference/passport/detail/es256.hpp"

#include <array>

#include <openssl/ec.h>

namespace mayday::passport {
namespace {

constexpr int half = 32;
constexpr std::size_t longest_der = 72;

using Context = Owned<EVP_MD_CTX, EVP_MD_CTX_free>;
using Signature = Owned<ECDSA_SIG, ECDSA_SIG_free>;
using Number = Owned<BIGNUM, BN_free>;

}  // namespace

bool is_p256(const EVP_PKEY* key) {
  const ErrorScope scope;
  std::array<char, 64> name{};
  return key != nullptr && EVP_PKEY_is_a(key, "EC") == 1 &&
         EVP_PKEY_get_group_name(key, name.data(), name.size(), nullptr) == 1 &&
         std::string_view(name.data()) == SN_X9_62_prime256v1;
}

std::optional<std::string> es256_sign(EVP_PKEY* key, std::string_view input) {
  const ErrorScope scope;
  const Context context(EVP_MD_CTX_new());
  std::array<unsigned char, longest_der> der{};
  std::size_t size = der.size();
  if (!context || EVP_DigestSignInit(context.get(), nullptr, EVP_sha256(), nullptr, key) != 1 ||
      EVP_DigestSign(context.get(), der.data(), &size, as_bytes(input), input.size()) != 1) {
    return std::nullopt;
  }
  const unsigned char* at = der.data();
  const Signature pair(d2i_ECDSA_SIG(nullptr, &at, static_cast<long>(size)));
  std::array<unsigned char, 2 * half> raw{};
  if (!pair || BN_bn2binpad(ECDSA_SIG_get0_r(pair.get()), raw.data(), half) != half ||
      BN_bn2binpad(ECDSA_SIG_get0_s(pair.get()), raw.data() + half, half) != half) {
    return std::nullopt;
  }
  return std::string(as_text(raw.data(), raw.size()));
}

bool es256_verify(EVP_PKEY* key, std::string_view input, std::string_view signature) {
  if (signature.size() != 2 * half) return false;
  const ErrorScope scope;
  const Signature pair(ECDSA_SIG_new());
  Number r(BN_bin2bn(as_bytes(signature), half, nullptr));
  Number s(BN_bin2bn(as_bytes(signature) + half, half, nullptr));
  if (!pair || !r || !s || ECDSA_SIG_set0(pair.get(), r.release(), s.release()) != 1) return false;
  std::array<unsigned char, longest_der> der{};
  unsigned char* at = der.data();
  const int size = i2d_ECDSA_SIG(pair.get(), &at);
  const auto digest = sha256(input);
  const Owned<EVP_PKEY_CTX, EVP_PKEY_CTX_free> context(EVP_PKEY_CTX_new_from_pkey(nullptr, key, nullptr));
  return size > 0 && context && EVP_PKEY_verify_init(context.get()) == 1 &&
         EVP_PKEY_verify(context.get(), der.data(), size, as_bytes(digest), digest.size()) == 1;
}

std::string sha256(std::string_view input) {
  // Looking the algorithm up takes longer than hashing a token.
  static const EVP_MD* const algorithm = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  std::array<unsigned char, 32> digest{};
  if (EVP_Digest(input.data(), input.size(), digest.data(), nullptr, algorithm, nullptr) != 1) {
    throw std::bad_alloc();
  }
  return std::string(as_text(digest.data(), digest.size()));
}

}  // namespace mayday::passport
