#include "mayday/reference/passport/sign.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/base64url.hpp"
#include "mayday/reference/passport/detail/date.hpp"
#include "mayday/reference/passport/detail/es256.hpp"
#include "mayday/reference/passport/detail/token.hpp"

namespace mayday::passport {
namespace {

using std::chrono::sys_seconds;

// RFC 8224 6.1 step 3.
std::optional<Refusal> check_date(const sip::Message& request, sys_seconds now, std::chrono::seconds freshness) {
  const auto values = request.values("Date");
  if (values.empty()) return {};
  const auto date = parse_date(values.front());
  if (!date || values.size() > 1) return Refusal{Cause::bad_request, "expected at most one Date, with a real date"};
  const auto distance = std::chrono::abs(now - *date);
  if (distance <= freshness) return {};
  return Refusal{Cause::stale,
                 fmt::format("Date is {} s from now, and the limit is {} s", distance.count(), freshness.count())};
}

// RFC 9027 3 wants numbers and dial strings, so with esnet whatever can be read as one is.
Identities identity_of(const Party& party, bool esnet) {
  if (party.prefers_tn || (esnet && party.tn)) return {.tn = {*party.tn}};
  return {.uri = {*party.uri}};
}

Claims claims_for(const Call& call, sys_seconds now, const std::vector<std::string>& namespaces) {
  Claims claims{.iat = now};
  for (const auto& value : call.r_values) {
    const auto is_its = [&](const std::string& name) { return iequals(name, namespace_of(value)); };
    if (namespaces.empty() || std::ranges::any_of(namespaces, is_its)) claims.auth.push_back(value);
  }
  const bool esnet = has_esnet(claims.auth);
  claims.orig = identity_of(call.orig, esnet);
  claims.dest = identity_of(call.dest, esnet);
  if (!call.media_keys.empty()) claims.mky = call.media_keys;
  claims.sph = esnet && call.psap_callback;
  return claims;
}

}  // namespace

Outcome<sip::Message> sign(const sip::Message& request, const PrivateKey& key, sys_seconds now,
                           const SignOptions& options) {
  if (const auto uri = sip::parse_uri(options.x5u); !uri) {
    return Refusal{Cause::cannot_sign, "x5u: " + uri.error().message};
  }
  if (now < sys_seconds() || now > end_of_time) return Refusal{Cause::cannot_sign, "the time is not in 1970 to 9999"};
  const auto call = read_call(request, options.asserted_identity);
  if (const auto* const refusal = std::get_if<Refusal>(&call)) return *refusal;
  const auto claims = claims_for(std::get<Call>(call), now, options.namespaces);
  if (claims.auth.empty()) return Refusal{Cause::no_priority, "the request has no Resource-Priority value to sign"};
  if (auto refusal = check_date(request, now, options.freshness)) return *refusal;

  const boost::json::object header{{"alg", "ES256"}, {"ppt", "rph"}, {"typ", "passport"}, {"x5u", options.x5u}};
  const auto signed_part = signed_part_of(header, to_payload(claims));
  const auto signature = es256_sign(Native::of(key), signed_part);
  if (!signature) return Refusal{Cause::cannot_sign, "OpenSSL could not make a signature"};

  auto result = request;
  if (!result.has("Date")) result.append("Date", format_date(now));
  result.append("Identity",
                fmt::format("{}.{};info=<{}>;alg=ES256;ppt=rph", signed_part, to_base64url(*signature), options.x5u));
  if (result.fields().size() > limits::sip_fields || result.text().size() > limits::sip_message) {
    return Refusal{Cause::bad_request, "once signed, the request would pass the limit of 256 KiB or 512 header fields"};
  }
  return result;
}

}  // namespace mayday::passport
