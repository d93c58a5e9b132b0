#include "mayday/reference/base/random.hpp"

#include <array>
#include <stdexcept>

#include <openssl/sha.h>

#include "mayday/reference/base/text.hpp"

namespace mayday {

std::string Random::bytes(std::size_t count) {
  while (unused_.size() < count) {
    const std::string block = seed_ + '/' + std::to_string(counter_++);
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    if (SHA256(reinterpret_cast<const unsigned char*>(block.data()), block.size(), digest.data()) == nullptr) {
      throw std::runtime_error("OpenSSL has no SHA-256");
    }
    unused_.append(digest.begin(), digest.end());
  }
  std::string result = unused_.substr(0, count);
  unused_.erase(0, count);
  return result;
}

std::string Random::token() { return to_hex(bytes(8)); }

}  // namespace mayday
