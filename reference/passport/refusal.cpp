#include "mayday/reference/passport/refusal.hpp"

namespace mayday::passport {
namespace {

struct Meaning {
  std::string_view name;
  int status;
};

Meaning meaning_of(Cause cause) {
  switch (cause) {
    case Cause::bad_request: return {"bad-request", 400};
    case Cause::no_priority: return {"no-priority", 400};
    case Cause::no_identity: return {"no-identity", 428};
    case Cause::malformed_identity: return {"malformed-identity", 438};
    case Cause::malformed_token: return {"malformed-token", 438};
    case Cause::duplicate_member: return {"duplicate-member", 438};
    case Cause::compact_form: return {"compact-form", 438};
    case Cause::header_mismatch: return {"header-mismatch", 438};
    case Cause::unsupported_algorithm: return {"unsupported-algorithm", 437};
    case Cause::certificate_unavailable: return {"certificate-unavailable", 436};
    case Cause::certificate_untrusted: return {"certificate-untrusted", 437};
    case Cause::certificate_not_valid: return {"certificate-not-valid", 437};
    case Cause::certificate_unsupported: return {"certificate-unsupported", 437};
    case Cause::stale: return {"stale", 403};
    case Cause::bad_signature: return {"bad-signature", 438};
    case Cause::orig_mismatch: return {"orig-mismatch", 438};
    case Cause::dest_mismatch: return {"dest-mismatch", 438};
    case Cause::mky_mismatch: return {"mky-mismatch", 438};
    case Cause::bad_sph: return {"bad-sph", 438};
    case Cause::r_value_absent: return {"r-value-absent", 438};
    case Cause::r_value_uncovered: return {"r-value-uncovered", 438};
    case Cause::namespace_not_authorised: return {"namespace-not-authorised", 437};
    case Cause::number_not_authorised: return {"number-not-authorised", 437};
    case Cause::cannot_sign: return {"cannot-sign", 500};
    case Cause::not_invite: return {"not-invite", 438};
    case Cause::replayed: return {"replayed", 438};
    case Cause::too_many_tokens: return {"too-many-tokens", 500};
  }
  return {"unknown", 500};
}

}  // namespace

std::string_view name_of(Cause cause) { return meaning_of(cause).name; }
int status_of(Cause cause) { return meaning_of(cause).status; }

}  // namespace mayday::passport
