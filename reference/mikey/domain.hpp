#pragma once

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/mikey/message.hpp"

namespace mayday::mikey {

/// A KMS's name and key periods: what turns a user's URI into the identifier of ECCSI and SAKKE (TS 33.180 F.2.1).
struct Domain {
  std::string uri;
  std::int64_t period = 2'592'000;  ///< Seconds.
  std::int64_t offset = 0;          ///< When period 0 starts, in seconds since 1900.

  /// Takes "uri", "period" and "offset".
  static Domain read(const Json& json);

  /// Nothing before period 0.
  [[nodiscard]] std::optional<std::int64_t> period_at(WallTime time) const;
  [[nodiscard]] WallTime start_of(std::int64_t period_number) const;
  /// 32 octets, which are used as they are and not as text.
  [[nodiscard]] std::string uid(std::string_view user, std::int64_t period_number) const;
};

/// The longest URI of a user or a KMS.
inline constexpr std::size_t max_uri_size = 1024;

/// A URI, with a complaint if it is empty or too long.
std::string read_uri(const Json& json);
/// The octets of a string of hexadecimal digits, of this many octets unless that is 0. A complaint does not quote it.
std::string read_octets(const Json& json, std::size_t size = 0);

}  // namespace mayday::mikey
