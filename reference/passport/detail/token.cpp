#include "mayday/reference/passport/detail/token.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/base64url.hpp"
#include "mayday/reference/passport/detail/json.hpp"

namespace mayday::passport {
namespace {

namespace json = boost::json;
using Objection = std::optional<Refusal>;

Refusal malformed(std::string detail) { return {Cause::malformed_token, std::move(detail)}; }

Objection read_part(std::string_view encoded, const std::string& what, json::object& out) {
  const auto text = from_base64url(encoded);
  if (!text) return malformed("the " + what + " is not base64url without padding");
  auto object = parse_object(*text, what);
  if (const auto* const refusal = std::get_if<Refusal>(&object)) return *refusal;
  out = std::get<json::object>(std::move(object));
  return {};
}

// RFC 8225 4 and 8.1.
Objection check_header(const json::object& header) {
  if (string_at(header, "typ") != "passport") return malformed("expected typ \"passport\" in the token's header");
  if (!string_at(header, "alg")) return malformed("expected alg as a string in the token's header");
  if (!string_at(header, "x5u")) return malformed("expected x5u as a string in the token's header");
  if (header.contains("ppt") && !string_at(header, "ppt")) return malformed("expected ppt as a string");
  // RFC 7515 4.1.11.
  if (header.contains("crit")) return malformed("crit asks for an extension of JWS, and none is supported");
  return {};
}

// RFC 8224 4.1.
Objection check_mirror(const json::object& header, const Identity& identity) {
  const auto alg = *string_at(header, "alg");
  if (identity.params.has("alg") ? !identity.says("alg", alg) : alg != "ES256") {
    return Refusal{Cause::header_mismatch, "the token's alg differs from the alg parameter, whose default is ES256"};
  }
  if (string_at(header, "x5u") != identity.info) {
    return Refusal{Cause::header_mismatch, "the token's x5u differs from the info parameter"};
  }
  const auto ppt = string_at(header, "ppt");
  if (ppt ? !identity.says("ppt", *ppt) : identity.params.has("ppt")) {
    return Refusal{Cause::header_mismatch, "the token's ppt differs from the ppt parameter"};
  }
  return {};
}

}  // namespace

Result<std::string> read_signature(std::string_view encoded) {
  auto signature = from_base64url(encoded);
  if (!signature) return Error{"the signature is not base64url without padding"};
  if (signature->empty()) return Error{"the token has no signature"};
  return std::move(*signature);
}

Outcome<Token> read_token(const Identity& identity) {
  if (is_compact(identity.token)) return Refusal{Cause::compact_form, "an rph token has no compact form"};
  const auto parts = split(identity.token, '.');
  if (parts.size() != 3) return malformed("expected a header, a payload and a signature, with dots between them");
  Token token{.signed_part = identity.token.substr(0, identity.token.rfind('.'))};
  if (auto refusal = read_part(parts[0], "token's header", token.header)) return *refusal;
  if (auto refusal = check_header(token.header)) return *refusal;
  if (!identity.info.empty()) {
    if (auto refusal = check_mirror(token.header, identity)) return *refusal;
  }
  if (auto refusal = read_part(parts[1], "payload", token.payload)) return *refusal;
  auto claims = read_claims(token.payload, string_at(token.header, "ppt") == "rph");
  if (const auto* const refusal = std::get_if<Refusal>(&claims)) return *refusal;
  token.claims = std::get<Claims>(std::move(claims));

  if (string_at(token.header, "alg") == "none") return Refusal{Cause::unsupported_algorithm, "the token is unsigned"};
  const auto signature = read_signature(parts[2]);
  if (!signature) return malformed(signature.error().message);
  // RFC 7518 3.4.
  if (string_at(token.header, "alg") == "ES256" && signature->size() != 64) {
    return malformed("expected an ES256 signature of 64 bytes, found " + std::to_string(signature->size()));
  }
  token.signature = *signature;
  return token;
}

std::string signed_part_of(const json::object& header, const json::object& payload) {
  return to_base64url(canonical_json(header)) + "." + to_base64url(canonical_json(payload));
}

}  // namespace mayday::passport
