#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Octet strings, and the primitives on them that MIKEY-SAKKE and what it keys have in common.
namespace mayday::octets {

/// Octets that are wiped when they are let go.
class Secret {
 public:
  Secret() = default;
  /// Takes the octets over, and wipes what is left of them in `bytes`.
  explicit Secret(std::string&& bytes);
  Secret(const Secret&) = default;
  Secret& operator=(const Secret& other);
  ~Secret();

  [[nodiscard]] std::string_view view() const { return bytes_; }
  [[nodiscard]] bool empty() const { return bytes_.empty(); }

 private:
  std::string bytes_;
};

/// Overwrites the whole buffer, and leaves the string empty.
void wipe(std::string& bytes);

/// Throws if an OpenSSL call failed that fails only for want of memory or of an algorithm.
void must(bool succeeded);

inline const unsigned char* data_of(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}
inline unsigned char* buffer_of(std::string& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

/// The low `size` octets of the number, the most significant first.
std::string big_endian(std::uint64_t number, std::size_t size);
/// The inverse, for up to 8 octets.
std::uint64_t number_in(std::string_view bytes);
/// The octets and then their count in two octets, as in the key derivations of TS 33.220 B.2.
std::string with_length(std::string_view bytes);

/// Each is of the pieces joined, and makes no copy of them.
std::string sha256(std::initializer_list<std::string_view> pieces);
Secret hmac_sha256(std::string_view key, std::string_view message);

/// AES-128-GCM with a 12-octet IV and no additional data: the ciphertext and then the 16-octet tag.
std::string gcm_encrypt(const Secret& key, std::string_view iv, std::string_view plain);
std::optional<std::string> gcm_decrypt(const Secret& key, std::string_view iv, std::string_view sealed);

/// RFC 4648 4, with padding.
std::string to_base64(std::string_view bytes);
/// Passes over white space.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace mayday::octets
