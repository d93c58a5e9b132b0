#include <fmt/core.h>

#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/conformance/audit/verifier/claim.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/priority.hpp"

// What a verifier lets in: the MPS use case, RFC 8224 6.2 and RFC 8443 4.2.
namespace mayday::audit {
namespace {

using passport::Cause;
namespace protection = req::mps_pr_9_1_6_001;
namespace verifying = req::mps_pr_9_1_6_004;
namespace telling = req::mps_pr_9_1_6_005;

constexpr std::string_view verstat = "Priority-Verstat";

spec::Req rule_against(Cause cause, const Seen& request) {
  switch (cause) {
    case Cause::no_identity:
      return request.message.has("Identity") ? req::rfc8224_6_2::other_ppt : protection::insertion;
    case Cause::unsupported_algorithm: return req::rfc8224_6_2::algorithm;
    case Cause::certificate_untrusted:
    case Cause::certificate_not_valid:
    case Cause::certificate_unsupported: return req::rfc8224_6_2::credential;
    case Cause::stale: return req::rfc8224_6_2::freshness;
    case Cause::bad_signature: return req::rfc8224_6_2::signature;
    case Cause::orig_mismatch: return req::rfc8224_6_2_4::orig;
    case Cause::dest_mismatch: return req::rfc8224_12_1::dest;
    case Cause::mky_mismatch: return req::rfc8224_12_1::mky;
    case Cause::bad_sph: return req::rfc9027_4::callback;
    case Cause::r_value_absent:
    case Cause::r_value_uncovered: return protection::modification;
    case Cause::namespace_not_authorised: return req::rfc8443_7_2::authority;
    case Cause::number_not_authorised: return req::rfc8226_9::numbers;
    default: return verifying::verify;
  }
}

/// Whether it is only this project that refuses such a token.
bool is_own_choice(Cause cause) {
  return cause == Cause::compact_form || cause == Cause::certificate_unsupported || cause == Cause::bad_request ||
         cause == Cause::not_invite;
}

bool is_emergency_call(const Seen& request, const VerifierPolicy& policy) {
  const auto is_service = [&](const sip::Uri& uri) {
    return sip::emergency_service_of(uri) || contains(policy.emergency_numbers, sip::number_of(uri).value_or(""));
  };
  return is_service(request.envelope.uri) || is_service(request.envelope.to.uri) || has_esnet(request) ||
         has_tag(request, "Priority", "psap-callback");
}

/// The node's refusal on grounds of verification; null if there is none.
const Seen* refusal_in(const Exchange& exchange) {
  const auto* const final = exchange.forwarded() == nullptr ? exchange.final() : nullptr;
  const auto status = final != nullptr ? final->status() : 0;
  return status == 403 || status == 428 || (status >= 436 && status <= 438) ? final : nullptr;
}

void check_rejection_status(const Case& the, const Claim& claim, const Seen& refusal) {
  const auto due = passport::status_of(*claim.cause);
  const auto rule = req::rfc8224_6_2_2::status;
  if (refusal.status() == due || (claim.cause == Cause::stale && refusal.status() == 438)) return the.held(rule);
  // A token with several faults may be refused for any of them.
  the.lenient(claim.cause != Cause::no_identity)
      .check(rule, false, refusal, fmt::format("a {}, for {}", due, passport::name_of(*claim.cause)),
             refusal.message.start_line());
}

void check_invalid(const Case& the, const VerifierPolicy& policy, const Claim& claim) {
  const auto& request = *the.exchange.request;
  const auto* const sent = the.exchange.forwarded();
  const auto rule = rule_against(*claim.cause, request);
  const bool leg_shown = the.shows_leg_to(the.subject.locate(policy.next_hop));
  if (const auto* const refusal = refusal_in(the.exchange)) {
    if (is_emergency_call(request, policy))
      return the.instead(verifying::emergency, *refusal, "the call goes on", leg_shown);
    if (!policy.rejects)
      the.instead(req::rfc8443_4_2::strip, *refusal, "the call goes on as an ordinary one", leg_shown);
    if (!leg_shown) return;
    the.held(rule);
    if (policy.rejects && !is_own_choice(*claim.cause)) check_rejection_status(the, claim, *refusal);
  }
  if (sent == nullptr) return;
  const auto passed = understood_in(*sent, policy.scheme);
  // Where some values are signed and others not, a verifier might keep the signed ones.
  const bool in_part =
      claim.cause == Cause::r_value_uncovered && passed.size() < understood_in(request, policy.scheme).size();
  the.lenient(is_own_choice(*claim.cause) || in_part)
      .check_field(rule, passed.empty(), *sent, "Resource-Priority",
                   fmt::format("no priority, for {}: {}", passport::name_of(*claim.cause), claim.detail));
  if (!passed.empty()) return;
  if (is_emergency_call(request, policy)) the.held(verifying::emergency);
  if (!policy.rejects) the.held(req::rfc8443_4_2::strip);
  if (!policy.tells_ue) return;
  const std::string_view due = claim.cause == Cause::no_identity ? "No-RPH-Validation" : "RPH-Validation-Failed";
  the.check_field(telling::not_passed, values_in(*sent, verstat) == Texts{lower(due)}, *sent, verstat, due);
}

/// Returns whether the token was used before, or names another party, so that it need not be admitted.
bool check_reuse(const Case& the, const Claim& claim, const Seen& outcome, bool admitted) {
  const auto& subject = the.subject;
  const auto judge = [&](spec::Req rule, spec::Choice reading, std::string_view expected) {
    if (admitted && !subject.declares(reading))
      return the.undecided(rule, "a reading that is not ruled out allows this");
    the.lenient().check(rule, !admitted, outcome, expected, "it is admitted with its markings");
  };
  if (!claim.names_target) {
    judge(protection::called_party, reading::called_party::request_uri, "no priority for another party than dest");
    if (!admitted) return true;
  }
  if (!claim.earlier) return false;
  if (!claim.earlier->admitted) return true;
  if (claim.earlier->call != call_of(*the.exchange.request)) {
    judge(protection::replay, reading::replay::cache, "no priority by a token that has served another call");
  } else if (claim.earlier->answered) {
    judge(protection::same_call, reading::replay::cache, "no priority by the token of a call that is answered");
  } else {
    the.check(protection::same_call, admitted, outcome, "a fork or retry is admitted with its markings", "it is not");
  }
  return true;
}

void check_valid(const Case& the, const VerifierPolicy& policy, const Claim& claim) {
  const auto& request = *the.exchange.request;
  const auto* const sent = the.exchange.forwarded();
  const auto* const outcome = sent != nullptr ? sent : refusal_in(the.exchange);
  if (outcome == nullptr || (sent == nullptr && !the.shows_leg_to(the.subject.locate(policy.next_hop)))) return;
  const bool admitted =
      sent != nullptr && includes_all(understood_in(*sent, policy.scheme), understood_in(request, policy.scheme));
  const bool excused = check_reuse(the, claim, *outcome, admitted);
  const auto rule = req::mps_x_1_3::step_7_admitted;
  if (!admitted) {
    if (excused) return;
    if (policy.limits_tokens || (claim.predates_capture && !the.subject.complete)) {
      return the.undecided(rule, "the token may have been used before the capture, or the replay cache may be full");
    }
    if (sent == nullptr) return the.lenient(outcome->status() == 403).instead(rule, *outcome, "the call is admitted");
    return the.check_field(rule, false, *sent, "Resource-Priority",
                           shown(request, "Resource-Priority") + ", since the token verifies");
  }
  the.held(rule);
  the.held(verifying::verify);
  if (!policy.tells_ue) return;
  the.check_field(telling::passed, has_tag(*sent, verstat, "rph-validation-passed"), *sent, verstat,
                  "RPH-Validation-Passed");
  if (!claim.psap_callback && has_tag(request, "Priority", "psap-callback")) {
    the.check_removed(req::rfc9027_4::unsigned_callback, request, *sent, "Priority");
  }
}

void check_unmarked(const Case& the, const VerifierPolicy& policy) {
  const auto& request = *the.exchange.request;
  const auto* const sent = the.exchange.forwarded();
  if (sent != nullptr) {
    the.check_field(req::mps_x_1_4::normal_again, understood_in(*sent, policy.scheme).empty(), *sent,
                    "Resource-Priority", "no priority for a call that came without it");
    if (!request.message.has("Resource-Priority")) the.check_removed(telling::from_outside, request, *sent, verstat);
  }
  if (!request.message.has("Resource-Priority") || request.flaw || is_emergency_call(request, policy)) return;
  // Under the other reading such values are verified, and stripped or refused.
  if (the.subject.declares(reading::foreign_values::pass)) return check_not_understood(the.lenient(), policy.scheme);
  if (sent != nullptr && the.subject.declares(reading::foreign_values::verify) && !request.message.has("Identity")) {
    the.check_removed(req::rfc8443_4_2::foreign_values, request, *sent, "Resource-Priority");
  }
}

void check_granted_only(const Case& the, const VerifierPolicy& policy, const Seen& received, const Seen& sent,
                        const Seen& start) {
  const auto granted = understood_in(start, policy.scheme);
  if (includes_all(granted, understood_in(received, policy.scheme))) return;
  the.check_field(protection::in_dialog, includes_all(granted, understood_in(sent, policy.scheme)), sent,
                  "Resource-Priority", "only values that were verified at the start of the dialog");
}

}  // namespace

void check_admission(const Case& the, const VerifierPolicy& policy, const Claim* claim) {
  if (claim == nullptr) return check_unmarked(the, policy);
  if (!claim->unknown.empty()) return the.undecided(verifying::verify, claim->unknown);
  if (claim->cause) return check_invalid(the, policy, *claim);
  check_valid(the, policy, *claim);
}

void check_admitted_dialog(const Case& the, const VerifierPolicy& policy) {
  const auto& exchange = the.exchange;
  if (!exchange.leg || !exchange.from_caller || exchange.forwarded() == nullptr) return;
  if (the.subject.is_from_element(*exchange.origin->request)) return;
  check_granted_only(the, policy, *exchange.request, *exchange.forwarded(), *exchange.leg->forwarded);
  the.check_removed(telling::from_outside, *exchange.request, *exchange.forwarded(), verstat);
}

}  // namespace mayday::audit
