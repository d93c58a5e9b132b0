#include "mayday/reference/crypto/milenage.hpp"

#include <memory>
#include <stdexcept>

#include <openssl/evp.h>

namespace mayday::crypto {
namespace {

constexpr std::size_t block = 16;

void demand_size(std::string_view octets, std::size_t size) {
  if (octets.size() != size) throw std::invalid_argument("Milenage was given a value of the wrong size");
}

Wiped exclusive_or(std::string_view a, std::string_view b) {
  demand_size(a, b.size());
  Wiped sum(a);
  for (std::size_t at = 0; at < b.size(); ++at) sum.data()[at] ^= static_cast<unsigned char>(b[at]);
  return sum;
}

Wiped encrypt(Wiped key, Wiped text) {
  demand_size(key.view(), block);
  demand_size(text.view(), block);
  const std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> aes(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  int written = 0;
  if (!aes || EVP_EncryptInit_ex(aes.get(), EVP_aes_128_ecb(), nullptr, key.data(), nullptr) != 1 ||
      EVP_EncryptUpdate(aes.get(), text.data(), &written, text.data(), block) != 1) {
    throw std::runtime_error("OpenSSL offers no AES");
  }
  return text;
}

}  // namespace

void wipe(void* bytes, std::size_t size) {
  if (size > 0) OPENSSL_cleanse(bytes, size);
}

bool same_secret(std::string_view a, std::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

std::uint64_t number_from(std::string_view octets) {
  std::uint64_t number = 0;
  for (const unsigned char octet : octets) number = number << 8U | octet;
  return number;
}

std::string octets_from(std::uint64_t number, std::size_t count) {
  std::string octets(count, '\0');
  for (; count > 0; number >>= 8U) octets[--count] = static_cast<char>(number);
  return octets;
}

Wiped Milenage::opc_of(const Wiped& k, const Wiped& op) { return exclusive_or(encrypt(k, op).view(), op.view()); }

// E[added + rot(rotated + OPc) + constant] + OPc, where + is exclusive or.
Wiped Milenage::out(const Wiped& added, const Wiped& rotated, unsigned octets, unsigned char constant) const {
  auto masked = exclusive_or(rotated.view(), opc_.view());
  auto input = added;
  for (std::size_t at = 0; at < block; ++at) input.data()[at] ^= masked.data()[(at + octets) % block];
  input.data()[block - 1] ^= constant;
  return exclusive_or(encrypt(k_, std::move(input)).view(), opc_.view());
}

std::string Milenage::macs(std::string_view rand, std::uint64_t sqn, std::uint16_t amf) const {
  const auto half = octets_from(sqn, 6) + octets_from(amf, 2);
  return std::string(out(encrypt(k_, exclusive_or(rand, opc_.view())), Wiped(half + half), 8, 0).view());
}

Milenage::Keys Milenage::keys(std::string_view rand) const {
  const auto temp = encrypt(k_, exclusive_or(rand, opc_.view()));
  const Wiped zero(block);
  const auto second = out(zero, temp, 0, 1);
  return {Wiped(second.view().substr(8)), out(zero, temp, 4, 2), out(zero, temp, 8, 4),
          Wiped(second.view().substr(0, 6)), Wiped(out(zero, temp, 12, 8).view().substr(0, 6))};
}

std::string Milenage::autn(std::string_view rand, std::uint64_t sqn, std::uint16_t amf) const {
  return octets_from(sqn ^ number_from(keys(rand).ak.view()), 6) + octets_from(amf, 2) +
         macs(rand, sqn, amf).substr(0, 8);
}

Milenage::Opened Milenage::open_autn(std::string_view rand, std::string_view given) const {
  demand_size(given, block);
  const auto sqn = number_from(given.substr(0, 6)) ^ number_from(keys(rand).ak.view());
  return {same_secret(given, autn(rand, sqn, static_cast<std::uint16_t>(number_from(given.substr(6, 2))))), sqn};
}

// MAC-S is made with an AMF of zero.
std::string Milenage::auts(std::string_view rand, std::uint64_t sqn) const {
  return octets_from(sqn ^ number_from(keys(rand).resync_ak.view()), 6) + macs(rand, sqn, 0).substr(8);
}

Milenage::Opened Milenage::open_auts(std::string_view rand, std::string_view given) const {
  demand_size(given, 14);
  const auto sqn = number_from(given.substr(0, 6)) ^ number_from(keys(rand).resync_ak.view());
  return {same_secret(given, auts(rand, sqn)), sqn};
}

}  // namespace mayday::crypto
