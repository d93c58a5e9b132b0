#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include <boost/json/object.hpp>

#include "mayday/reference/passport/detail/call.hpp"

namespace mayday::passport {

/// 9999-12-31T23:59:59Z, where X.509 and the Date field end.
inline constexpr std::chrono::sys_seconds end_of_time{std::chrono::seconds{253'402'300'799}};

struct Identities {
  std::vector<std::string> tn;
  std::vector<std::string> uri;
};

struct Claims {
  Identities orig;  ///< Exactly one.
  Identities dest;
  std::chrono::sys_seconds iat;
  std::optional<MediaKeys> mky;
  std::vector<std::string> auth;
  bool sph = false;
};

/// RFC 8225 5; with `rph` also RFC 8443 3 and RFC 9027 4. Other claims are passed over.
Outcome<Claims> read_claims(const boost::json::object& payload, bool rph);
boost::json::object to_payload(const Claims& claims);

/// The member, if it is there and a string.
std::optional<std::string> string_at(const boost::json::object& object, std::string_view name);

}  // namespace mayday::passport
