#include "mayday/reference/mikey/key.hpp"

namespace mayday::mikey {
namespace {

using namespace octets;

constexpr std::uint32_t low_28_bits = 0x0FFF'FFFF;

/// The PRF of RFC 3830 4.1.2 with HMAC-SHA-256, for a key and an output of at most 256 bits each.
Secret prf(const Secret& key, const std::string& label, std::size_t size) {
  const auto a1 = hmac_sha256(key.view(), label);
  std::string input;
  input.reserve(a1.view().size() + label.size());
  input.append(a1.view()).append(label);
  return Secret(std::string(hmac_sha256(key.view(), Secret(std::move(input)).view()).view().substr(0, size)));
}

}  // namespace

Key Key::make(Purpose purpose, Random& random) {
  const auto id = static_cast<std::uint32_t>(purpose) << 28U | (number_in(random.bytes(4)) & low_28_bits);
  return {Secret(random.bytes(16)), static_cast<std::uint32_t>(id), random.bytes(16)};
}

std::uint32_t Key::id_for(std::string_view user) const {
  if (purpose() != Purpose::gmk) return csb_id;
  const auto salt = hmac_sha256(secret.view(), '\x50' + with_length(user));
  return csb_id ^ static_cast<std::uint32_t>(number_in(salt.view().substr(28)) & low_28_bits);
}

srtp::MasterKey Key::srtp_master(std::uint8_t cs_id) const {
  const auto label = big_endian(cs_id, 1) + big_endian(csb_id, 4) + rand;
  return {prf(secret, big_endian(0x2AD01C64, 4) + label, 16), prf(secret, big_endian(0x39A2C14B, 4) + label, 12),
          big_endian(csb_id, 4)};
}

}  // namespace mayday::mikey
