#pragma once

#include <cstdint>
#include <optional>

#include "mayday/reference/crypto/wiped.hpp"

// Milenage (TS 35.206), and the AKA of TS 33.102 6.3 on top of it. K, OP, OPc, RAND and AUTN have 16 octets and AUTS
// has 14; another size is a mistake of the caller's, and throws.
namespace mayday::crypto {

class Milenage {
 public:
  /// f2 to f5, and f5*.
  struct Keys {
    Wiped res, ck, ik, ak, resync_ak;
  };
  /// What a USIM finds in an AUTN.
  struct Opened {
    bool authentic;
    std::uint64_t sqn;
  };

  Milenage(Wiped k, Wiped opc) : k_(std::move(k)), opc_(std::move(opc)) {}
  static Wiped opc_of(const Wiped& k, const Wiped& op);

  /// f1 and f1*: MAC-A and then MAC-S, 8 octets each.
  [[nodiscard]] std::string macs(std::string_view rand, std::uint64_t sqn, std::uint16_t amf) const;
  [[nodiscard]] Keys keys(std::string_view rand) const;

  [[nodiscard]] std::string autn(std::string_view rand, std::uint64_t sqn, std::uint16_t amf) const;
  [[nodiscard]] Opened open_autn(std::string_view rand, std::string_view autn) const;
  /// `sqn` is the highest that the USIM has accepted.
  [[nodiscard]] std::string auts(std::string_view rand, std::uint64_t sqn) const;
  [[nodiscard]] Opened open_auts(std::string_view rand, std::string_view auts) const;

 private:
  [[nodiscard]] Wiped out(const Wiped& added, const Wiped& rotated, unsigned octets, unsigned char constant) const;

  Wiped k_;
  Wiped opc_;
};

inline constexpr std::uint64_t highest_sqn = (std::uint64_t{1} << 48U) - 1;

/// The number that up to 8 octets spell, most significant first, and the reverse.
std::uint64_t number_from(std::string_view octets);
std::string octets_from(std::uint64_t number, std::size_t count);

}  // namespace mayday::crypto
