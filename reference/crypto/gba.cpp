#include "mayday/reference/crypto/gba.hpp"

#include <algorithm>
#include <stdexcept>

#include <openssl/evp.h>

namespace mayday::crypto {

Wiped gba_ks(const Milenage::Keys& keys) {
  Wiped ks(keys.ck.view().size() + keys.ik.view().size());
  std::ranges::copy(keys.ik.view(), std::ranges::copy(keys.ck.view(), ks.data()).out);
  return ks;
}

Wiped gba_ks_naf(const Wiped& ks, std::string_view rand, std::string_view impi, std::string_view naf_id) {
  std::string input = "\x01";
  for (const auto parameter : {std::string_view("gba-me"), rand, impi, naf_id}) {
    input.append(parameter).append(octets_from(parameter.size(), 2));
  }
  return hmac("SHA256", ks.view(), input);
}

Wiped hmac(const char* hash, std::string_view key, std::string_view text) {
  Wiped mac(std::size_t{EVP_MAX_MD_SIZE});
  std::size_t size = 0;
  if (EVP_Q_mac(nullptr, "HMAC", nullptr, hash, nullptr, key.data(), key.size(),
                reinterpret_cast<const unsigned char*>(text.data()), text.size(), mac.data(), EVP_MAX_MD_SIZE,
                &size) == nullptr) {
    throw std::runtime_error("OpenSSL offers no such HMAC");
  }
  return Wiped(mac.view().substr(0, size));
}

}  // namespace mayday::crypto
