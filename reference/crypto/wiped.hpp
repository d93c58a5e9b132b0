#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mayday::crypto {

void wipe(void* bytes, std::size_t size);

/// Secret octets, which are overwritten before their memory is given up.
class Wiped {
 public:
  Wiped() = default;
  explicit Wiped(std::size_t size) : bytes_(size) {}
  explicit Wiped(std::string_view bytes) : bytes_(bytes.begin(), bytes.end()) {}
  /// Takes the octets out of a string, and wipes that.
  static Wiped take(std::string&& bytes) {
    Wiped taken{std::string_view(bytes)};
    wipe(bytes.data(), bytes.size());
    return taken;
  }
  Wiped(const Wiped&) = default;
  Wiped(Wiped&&) noexcept = default;
  Wiped& operator=(Wiped other) noexcept {
    bytes_.swap(other.bytes_);
    return *this;
  }
  ~Wiped() { wipe(bytes_.data(), bytes_.size()); }

  [[nodiscard]] std::string_view view() const { return {bytes_.data(), bytes_.size()}; }
  unsigned char* data() { return reinterpret_cast<unsigned char*>(bytes_.data()); }

 private:
  std::vector<char> bytes_;
};

/// Compares in a time that does not tell where they differ.
bool same_secret(std::string_view a, std::string_view b);

}  // namespace mayday::crypto
