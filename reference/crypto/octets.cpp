#include "mayday/reference/crypto/octets.hpp"

#include <memory>
#include <stdexcept>

#include <openssl/evp.h>
#include <openssl/hmac.h>

namespace mayday::octets {
namespace {

constexpr int tag_size = 16;

using Cipher = std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)>;

Cipher run_gcm(const Secret& key, std::string_view iv, bool encrypt, std::string_view input, std::string& output) {
  Cipher cipher(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  int size = 0;
  must(cipher && key.view().size() == 16 && iv.size() == 12 &&
       EVP_CipherInit_ex(cipher.get(), EVP_aes_128_gcm(), nullptr, data_of(key.view()), data_of(iv), encrypt) == 1 &&
       (input.empty() ||
        EVP_CipherUpdate(cipher.get(), buffer_of(output), &size, data_of(input), static_cast<int>(input.size())) == 1));
  return cipher;
}

}  // namespace

Secret::Secret(std::string&& bytes) : bytes_(bytes) { wipe(bytes); }

Secret& Secret::operator=(const Secret& other) {
  if (this == &other) return *this;
  wipe(bytes_);
  bytes_ = other.bytes_;
  return *this;
}

Secret::~Secret() { wipe(bytes_); }

void wipe(std::string& bytes) {
  bytes.resize(bytes.capacity());
  OPENSSL_cleanse(bytes.data(), bytes.size());
  bytes.clear();
}

void must(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL is out of memory, or lacks an algorithm that MIKEY-SAKKE needs");
}

std::string big_endian(std::uint64_t number, std::size_t size) {
  std::string bytes(size, '\0');
  for (; size > 0; number >>= 8U) bytes[--size] = static_cast<char>(number);
  return bytes;
}

std::uint64_t number_in(std::string_view bytes) {
  std::uint64_t number = 0;
  for (const char byte : bytes) number = number << 8U | static_cast<unsigned char>(byte);
  return number;
}

std::string with_length(std::string_view bytes) { return std::string(bytes) + big_endian(bytes.size(), 2); }

std::string sha256(std::initializer_list<std::string_view> pieces) {
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  // Fetched once, since that costs as much as hashing a short text.
  static const std::unique_ptr<EVP_MD, decltype(&EVP_MD_free)> algorithm(EVP_MD_fetch(nullptr, "SHA256", nullptr),
                                                                         EVP_MD_free);
  must(context && algorithm && EVP_DigestInit_ex(context.get(), algorithm.get(), nullptr) == 1);
  for (const auto piece : pieces) must(EVP_DigestUpdate(context.get(), piece.data(), piece.size()) == 1);
  std::string digest(32, '\0');
  must(EVP_DigestFinal_ex(context.get(), buffer_of(digest), nullptr) == 1);
  return digest;
}

Secret hmac_sha256(std::string_view key, std::string_view message) {
  std::string mac(32, '\0');
  must(HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), data_of(message), message.size(), buffer_of(mac),
            nullptr) != nullptr);
  return Secret(std::move(mac));
}

std::string gcm_encrypt(const Secret& key, std::string_view iv, std::string_view plain) {
  std::string sealed(plain.size() + tag_size, '\0');
  const auto cipher = run_gcm(key, iv, true, plain, sealed);
  auto* const tag = buffer_of(sealed) + plain.size();
  int size = 0;
  must(EVP_CipherFinal_ex(cipher.get(), tag, &size) == 1 &&
       EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_GET_TAG, tag_size, tag) == 1);
  return sealed;
}

std::optional<std::string> gcm_decrypt(const Secret& key, std::string_view iv, std::string_view sealed) {
  if (iv.size() != 12 || sealed.size() < tag_size) return std::nullopt;
  std::string plain(sealed.size() - tag_size, '\0');
  std::string tag(sealed.substr(plain.size()));
  const auto cipher = run_gcm(key, iv, false, sealed.substr(0, plain.size()), plain);
  must(EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_SET_TAG, tag_size, tag.data()) == 1);
  int size = 0;
  if (EVP_CipherFinal_ex(cipher.get(), buffer_of(tag), &size) != 1) return std::nullopt;
  return plain;
}

std::string to_base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(buffer_of(text), data_of(bytes), static_cast<int>(bytes.size())));
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  std::string packed(text);
  std::erase_if(packed, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  std::string bytes(packed.size() / 4 * 3, '\0');
  if (packed.size() % 4 != 0 || EVP_DecodeBlock(buffer_of(bytes), data_of(packed), static_cast<int>(packed.size())) < 0)
    return std::nullopt;
  bytes.resize(bytes.size() - (packed.ends_with("==") ? 2 : packed.ends_with('=') ? 1 : 0));
  // OpenSSL takes padding anywhere, and stray bits before it.
  if (to_base64(bytes) != packed) return std::nullopt;
  return bytes;
}

}  // namespace mayday::octets
