#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <vector>

#include "mayday/reference/base/result.hpp"

// The I_MESSAGE of MIKEY-SAKKE: RFC 3830 6, with the additions of RFC 6043 6 and RFC 6509 4.
namespace mayday::mikey {

using WallTime = std::chrono::sys_seconds;

inline constexpr std::size_t max_message_size = std::size_t{16} * 1024;
/// From the start of 1900, where NTP counts from, to the start of 1970.
inline constexpr std::int64_t ntp_at_unix_epoch = 2'208'988'800;

/// The values of "next payload".
enum class Kind : std::uint8_t {
  sign = 4,
  timestamp = 5,
  id = 6,
  certificate = 7,
  policy = 10,
  rand = 11,
  idr = 14,
  extension = 21,
  sakke = 26,
};

/// The roles of an IDR payload. The last two are those of TS 33.180, and hold a UID in place of a URI.
enum class IdRole : std::uint8_t {
  initiator = 1,
  responder = 2,
  initiator_kms = 6,
  responder_kms = 7,
  hidden_initiator = 8,
  hidden_responder = 9,
};

struct Payload {
  Kind kind;
  /// The one-octet fields before the length, in their order: TS type; ID role and type; policy number and protocol;
  /// SAKKE parameters and ID scheme; or the type of an ID, certificate or extension.
  std::array<std::uint8_t, 2> fields{};
  std::string value;

  bool operator==(const Payload&) const = default;
};

struct Message {
  bool wants_verification = false;
  std::uint8_t prf = 1;
  std::uint32_t csb_id = 0;
  std::uint8_t session_count = 0;
  std::uint8_t map_type = 1;
  std::string map;
  std::vector<Payload> payloads;  ///< Between HDR and SIGN. Once parsed there is one each of T, RAND and SAKKE.
  std::uint8_t signature_type = 2;
  std::string signature;

  /// The error's offset counts octets.
  static Result<Message> parse(std::string_view bytes);
  /// Each value has to fit its length field.
  [[nodiscard]] std::string bytes() const;
  /// What the signature covers: all before it, the two octets of SIGN's own header included (RFC 3830 5.2).
  [[nodiscard]] std::string signed_part() const;

  [[nodiscard]] const Payload* find(Kind kind) const;
  [[nodiscard]] const Payload* find(IdRole role) const;
  /// Nothing if the timestamp is a counter.
  [[nodiscard]] std::optional<WallTime> time() const;

  bool operator==(const Message&) const = default;
};

/// An NTP-UTC timestamp; nothing for a time outside the years 1968 to 2104, which one cannot hold.
std::optional<Payload> timestamp_for(WallTime time);

/// The types and values in a policy payload; nothing if they overrun it.
std::optional<std::vector<std::pair<int, std::string_view>>> policy_parameters(std::string_view value);

}  // namespace mayday::mikey
