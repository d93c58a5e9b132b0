#include "mayday/reference/passport/verify.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/chain.hpp"
#include "mayday/reference/passport/detail/es256.hpp"
#include "mayday/reference/passport/detail/token.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::passport {
namespace {

using machines::step;
using std::chrono::sys_seconds;
namespace service = req::rfc8224_6_2;
namespace protection = req::mps_pr_9_1_6_001;
using Objection = std::optional<Refusal>;

// RFC 8224 6.2 step 1. An rph token without the parameter is not ignored, so that it is refused for that.
bool is_rph(const Identity& identity) {
  if (identity.params.has("ppt")) return identity.says("ppt", "rph");
  const auto token = read_token({.token = identity.token});
  return std::holds_alternative<Token>(token) && string_at(std::get<Token>(token).header, "ppt") == "rph";
}

std::optional<std::string> match(const Party& party, const Identities& claimed) {
  if (party.tn && contains(claimed.tn, *party.tn)) return party.tn;
  if (party.uri && contains(claimed.uri, *party.uri)) return party.uri;
  return std::nullopt;
}

// RFC 9027 3 names only urn:service:sos, so a signer may give that for a call to a sub-service.
std::optional<std::string> match_dest(const Party& dest, const Claims& claims) {
  if (auto same = match(dest, claims.dest)) return same;
  if (!has_esnet(claims.auth) || !dest.text().starts_with("urn:service:sos.")) return std::nullopt;
  return match({.uri = "urn:service:sos"}, claims.dest);
}

// RFC 8224 6.2.4, RFC 8443 3 and RFC 9027 4.
Objection check_binding(const Claims& claims, const Call& call, Assertion& out) {
  const auto orig = match(call.orig, claims.orig);
  if (!orig && step(req::rfc8224_6_2_4::orig))
    return Refusal{Cause::orig_mismatch, "orig does not name the caller, " + printable(call.orig.text())};
  const auto dest = match_dest(call.dest, claims);
  if (!dest && step(req::rfc8224_12_1::dest))
    return Refusal{Cause::dest_mismatch, "dest does not name the callee, " + printable(call.dest.text())};
  if (claims.mky && *claims.mky != call.media_keys && step(req::rfc8224_12_1::mky)) {
    return Refusal{Cause::mky_mismatch, "mky differs from the fingerprints in the body"};
  }
  if (claims.sph && !call.psap_callback && step(req::rfc9027_4::callback)) {
    return Refusal{Cause::bad_sph, "the token has sph, but the request's Priority is not psap-callback"};
  }
  std::set<std::string> present;
  for (const auto& value : call.r_values) present.insert(lower(value));
  for (const auto& value : claims.auth) {
    if (!present.contains(lower(value)) && step(protection::modification)) {
      return Refusal{Cause::r_value_absent, "the token asserts " + printable(value) + ", which the request lacks"};
    }
    out.r_values.push_back(lower(value));
  }
  out.orig = orig.value_or("");
  out.dest = dest.value_or("");
  out.psap_callback = claims.sph;
  return {};
}

Objection check_authority(const Credential& credential, const Claims& claims, const VerifyOptions& options) {
  // RFC 8226 9. Which numbers a provider code stands for cannot be told from the certificate.
  for (const auto& list : credential.lists) {
    if (!list.provider_codes.empty() || (!claims.orig.tn.empty() && list.lists(claims.orig.tn.front()))) continue;
    if (!step(req::rfc8226_9::numbers)) continue;
    return Refusal{Cause::number_not_authorised, "orig is outside a TNAuthList of the signer's chain"};
  }
  // RFC 8443 3.
  for (const auto& value : claims.auth) {
    const auto name = namespace_of(value);
    if (!options.may_assert || options.may_assert(credential.signer, name) || !step(req::rfc8443_7_2::authority))
      continue;
    return Refusal{Cause::namespace_not_authorised,
                   fmt::format("{} has no authority over {}", credential.signer.subject, printable(name))};
  }
  return {};
}

struct Verifier {
  const Call& call;
  CertificateSource& source;
  const Certificates& anchors;
  sys_seconds now;
  const VerifyOptions& options;

  // RFC 8224 6.2 steps 3 to 5.
  [[nodiscard]] Outcome<Assertion> judge(const Identity& identity) const {
    const auto read = read_token(identity);
    if (const auto* const refusal = std::get_if<Refusal>(&read)) return *refusal;
    const auto& token = std::get<Token>(read);
    if (string_at(token.header, "ppt") != "rph") return Refusal{Cause::header_mismatch, "the token's ppt is not rph"};
    if (const auto alg = *string_at(token.header, "alg"); alg != "ES256" && step(service::algorithm)) {
      return Refusal{Cause::unsupported_algorithm, "the algorithm is " + printable(alg, 32) + ", not ES256"};
    }

    const auto chain = source.find(identity.info, now);
    if (!chain) return Refusal{Cause::certificate_unavailable, printable(chain.error().message)};
    // Before the chain, so that an old token is called stale even if it is older than the certificate.
    const auto iat = token.claims.iat;
    if (const auto distance = std::chrono::abs(now - iat); distance > options.freshness && step(service::freshness)) {
      return Refusal{Cause::stale, fmt::format("iat is {} s {} now, and the limit is {} s", distance.count(),
                                               iat < now ? "before" : "after", options.freshness.count())};
    }
    const auto validated = validate(*chain, anchors, now, iat);
    if (const auto* const refusal = std::get_if<Refusal>(&validated)) return *refusal;
    const auto& credential = std::get<Credential>(validated);
    if (!es256_verify(credential.key, token.signed_part, token.signature) && step(service::signature)) {
      return Refusal{Cause::bad_signature, "the signature does not fit the token and the certificate's key"};
    }

    Assertion assertion{.signer = credential.signer,
                        .x5u = std::string(identity.info),
                        .iat = iat,
                        .digest = to_hex(sha256(std::string(token.signed_part) + token.signature.substr(0, 32)))};
    if (auto refusal = check_binding(token.claims, call, assertion)) return *refusal;
    if (auto refusal = check_authority(credential, token.claims, options)) return *refusal;
    return assertion;
  }
};

// RFC 8224 6.2.2: 437 if it holds for one field, and 436 only if it holds for all.
int weight_of(const Refusal& refusal) {
  const int status = status_of(refusal.cause);
  return status == 437 ? 2 : status == 436 ? 0 : 1;
}

Objection check_cover(const Call& call, const Verified& verified, const Objection& refused) {
  std::set<std::string> covered;
  for (const auto& one : verified.assertions) covered.insert(one.r_values.begin(), one.r_values.end());
  for (const auto& value : call.r_values) {
    if (covered.contains(lower(value)) || !step(protection::modification)) continue;
    const auto hint = refused ? "; another was refused: " + refused->detail : "";
    return Refusal{Cause::r_value_uncovered, "no valid token covers " + printable(value) + hint};
  }
  return {};
}

}  // namespace

std::optional<std::string> rph_certificate_url(std::string_view identity) {
  const auto parsed = parse_identity(identity);
  if (!parsed) return "";
  return is_rph(*parsed) ? std::optional<std::string>(parsed->info) : std::nullopt;
}

bool names_dest(const sip::Uri& uri, const Assertion& assertion) {
  const Claims claims{.dest = {.tn = {assertion.dest}, .uri = {assertion.dest}}, .auth = assertion.r_values};
  return match_dest(party_of(uri), claims).has_value();
}

Outcome<Verified> verify(const sip::Message& request, CertificateSource& source, const Certificates& anchors,
                         sys_seconds now, const VerifyOptions& options) {
  const auto call = read_call(request, options.asserted_identity);
  if (const auto* const refusal = std::get_if<Refusal>(&call)) return *refusal;
  const Verifier verifier{std::get<Call>(call), source, anchors, now, options};

  Verified verified;
  Objection refused;
  for (const auto value : request.values("Identity")) {
    const auto identity = parse_identity(value);
    if (identity && !is_rph(*identity) && step(service::other_ppt)) continue;
    auto outcome = identity ? verifier.judge(*identity)
                            : Refusal{Cause::malformed_identity, "Identity: " + identity.error().message};
    if (auto* const assertion = std::get_if<Assertion>(&outcome)) {
      verified.assertions.push_back(std::move(*assertion));
    } else if (!refused || weight_of(std::get<Refusal>(outcome)) > weight_of(*refused)) {
      refused = std::get<Refusal>(std::move(outcome));
    }
  }
  // RFC 8224 6.2.1: a valid field counts, whatever stands beside it.
  if (verified.assertions.empty()) {
    return refused.value_or(Refusal{Cause::no_identity, "the request has no Identity field with ppt rph"});
  }
  if (auto refusal = check_cover(verifier.call, verified, refused)) return *refusal;
  return verified;
}

}  // namespace mayday::passport
