#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>

namespace mayday::passport {

/// docs/passport.md gives the meaning and status of each. New ones are added at the end.
enum class Cause : std::uint8_t {
  bad_request,
  no_priority,
  no_identity,
  malformed_identity,
  malformed_token,
  duplicate_member,
  compact_form,
  header_mismatch,
  unsupported_algorithm,
  certificate_unavailable,
  certificate_untrusted,
  certificate_not_valid,
  certificate_unsupported,
  stale,
  bad_signature,
  orig_mismatch,
  dest_mismatch,
  mky_mismatch,
  bad_sph,
  r_value_absent,
  r_value_uncovered,
  namespace_not_authorised,
  number_not_authorised,
  cannot_sign,
  not_invite,
  replayed,
  too_many_tokens,
};

struct Refusal {
  Cause cause;
  std::string detail;  ///< For people, and safe to show.
};

template <class T>
using Outcome = std::variant<T, Refusal>;

/// Such as "bad-signature".
std::string_view name_of(Cause cause);
/// The response of RFC 8224 6.2.2, for a policy that rejects the request; 400 or 500 where that has none.
int status_of(Cause cause);

}  // namespace mayday::passport
