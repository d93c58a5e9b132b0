#pragma once

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/crypto/srtp.hpp"

namespace mayday::mikey {

/// The top four bits of a key's id.
enum class Purpose : std::uint8_t { gmk = 0, pck = 1, csk = 2 };

/// A key as an I_MESSAGE carries it.
struct Key {
  octets::Secret secret;     ///< 16 octets.
  std::uint32_t csb_id = 0;  ///< The key's id; for a GMK, masked for one user.
  std::string rand;

  /// With a random id and RAND.
  static Key make(Purpose purpose, Random& random);

  [[nodiscard]] Purpose purpose() const { return static_cast<Purpose>(csb_id >> 28U); }
  /// The id with a GMK's mask for this user taken off.
  [[nodiscard]] std::uint32_t id_for(std::string_view user) const;
  /// TS 33.180 7.4.1: the master key and salt of one crypto session (RFC 3830 4.1.3, RFC 6043 6.1), and the CSB ID as
  /// MKI.
  [[nodiscard]] srtp::MasterKey srtp_master(std::uint8_t cs_id) const;
};

}  // namespace mayday::mikey
