#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mayday {

/// A repeatable stream that cannot be foreseen without the seed: SHA-256 of the seed and a counter.
class Random {
 public:
  explicit Random(std::string_view seed) : seed_(seed) {}

  std::string bytes(std::size_t count);
  /// 64 bits as hexadecimal, for tags and branches.
  std::string token();

 private:
  std::string seed_;
  std::uint64_t counter_ = 0;
  std::string unused_;
};

}  // namespace mayday
