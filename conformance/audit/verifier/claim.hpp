#pragma once

#include "mayday/conformance/audit/case.hpp"
#include "mayday/reference/passport/verify.hpp"
#include "mayday/reference/priority/scheme.hpp"

namespace mayday::audit {

struct VerifierPolicy {
  priority::Scheme scheme;
  std::string next_hop;
  Texts emergency_numbers;
  std::optional<passport::Certificates> anchors;
  std::map<std::string, passport::Certificates, std::less<>> certificates;
  passport::VerifyOptions options;
  bool rejects = false;
  bool tells_ue = true;
  bool limits_tokens = false;
};

/// A call that a token has been used for.
struct TokenUse {
  std::string call;
  bool admitted = false;
  bool answered = false;
};

/// What the tokens of a request with priority markings are worth when it comes.
struct Claim {
  std::optional<passport::Cause> cause;  ///< Nothing if they verify.
  std::string detail;
  std::string_view unknown;  ///< Why the capture cannot tell; empty if it can.
  bool psap_callback = false;
  bool names_target = true;       ///< Whether dest is the party in the Request-URI too.
  bool predates_capture = false;  ///< It may have been used before the capture began.
  std::optional<TokenUse> earlier;
  std::shared_ptr<TokenUse> use;
};

/// For an initial request; `claim` is null if it has no markings that the verifier understands.
void check_admission(const Case& the, const VerifierPolicy& policy, const Claim* claim);
void check_admitted_dialog(const Case& the, const VerifierPolicy& policy);

/// The Call-ID and From tag.
std::string call_of(const Seen& request);

}  // namespace mayday::audit
