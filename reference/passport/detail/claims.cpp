#include "mayday/reference/passport/detail/claims.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::passport {
namespace {

namespace json = boost::json;
using Strings = std::vector<std::string>;

Refusal expected(const std::string& what) { return {Cause::malformed_token, "expected " + what}; }

const json::object* object_at(const json::object& object, std::string_view name) {
  const auto* const member = object.if_contains(name);
  return member == nullptr ? nullptr : member->if_object();
}

/// False if the member is there and is no array of strings.
bool read_strings(const json::object& object, std::string_view name, Strings& out) {
  const auto* const member = object.if_contains(name);
  if (member == nullptr) return true;
  if (!member->is_array()) return false;
  for (const auto& item : member->get_array()) {
    if (!item.is_string()) return false;
    out.emplace_back(item.get_string().subview());
  }
  return true;
}

// RFC 3986 3, loosely: a claim counts only where it equals an address of the request.
bool is_uri(std::string_view text) {
  const auto colon = text.find(':');
  return colon != 0 && colon != std::string_view::npos &&
         std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
}

bool is_sound(const Identities& identities) {
  return (!identities.tn.empty() || !identities.uri.empty()) &&
         std::ranges::all_of(identities.tn, is_canonical_number) && std::ranges::all_of(identities.uri, is_uri);
}

bool read_orig(const json::object* orig, Identities& out) {
  if (orig == nullptr || orig->size() != 1) return false;
  if (const auto tn = string_at(*orig, "tn")) out.tn = {*tn};
  if (const auto uri = string_at(*orig, "uri")) out.uri = {*uri};
  return is_sound(out);
}

bool read_dest(const json::object* dest, Identities& out) {
  return dest != nullptr && read_strings(*dest, "tn", out.tn) && read_strings(*dest, "uri", out.uri) && is_sound(out);
}

bool read_iat(const json::value* iat, std::chrono::sys_seconds& out) {
  if (iat == nullptr || !iat->is_int64()) return false;
  out = std::chrono::sys_seconds(std::chrono::seconds(iat->get_int64()));
  return iat->get_int64() >= 0 && out <= end_of_time;
}

bool read_mky(const json::value* mky, std::optional<MediaKeys>& out) {
  if (mky == nullptr) return true;
  if (!mky->is_array()) return false;
  out = MediaKeys();
  for (const auto& item : mky->get_array()) {
    if (!item.is_object()) return false;
    const auto alg = string_at(item.get_object(), "alg");
    const auto dig = string_at(item.get_object(), "dig");
    if (!alg || !dig) return false;
    out->insert(media_key(*alg, *dig));
  }
  return true;
}

bool read_auth(const json::object* rph, Strings& out) {
  return rph != nullptr && read_strings(*rph, "auth", out) && !out.empty() &&
         std::ranges::all_of(out,
                             [](const auto& value) { return static_cast<bool>(sip::parse_resource_value(value)); });
}

json::array to_array(const Strings& strings) {
  json::array array(strings.begin(), strings.end());
  return array;
}

}  // namespace

std::optional<std::string> string_at(const json::object& object, std::string_view name) {
  const auto* const member = object.if_contains(name);
  if (member == nullptr || !member->is_string()) return std::nullopt;
  return std::string(member->get_string().subview());
}

Outcome<Claims> read_claims(const json::object& payload, bool rph) {
  for (const auto& claim : payload) {
    if (std::ranges::any_of(claim.key(), [](char c) { return (c & 0x80) != 0; })) {
      return expected("claim names in ASCII");
    }
  }
  Claims claims;
  if (!read_orig(object_at(payload, "orig"), claims.orig)) {
    return expected("orig with either one canonical tn or one uri");
  }
  if (!read_dest(object_at(payload, "dest"), claims.dest)) {
    return expected("dest with an array of canonical tn or of uri, and at least one entry");
  }
  if (!read_iat(payload.if_contains("iat"), claims.iat)) {
    return expected("iat as an integer number of seconds from 1970 to 9999");
  }
  if (!read_mky(payload.if_contains("mky"), claims.mky)) return expected("mky as an array of alg and dig");
  if (!rph) return claims;
  if (!read_auth(object_at(payload, "rph"), claims.auth)) {
    return expected("rph with auth as an array of one or more r-values");
  }
  claims.sph = payload.contains("sph");
  if (claims.sph && string_at(payload, "sph") != "psap-callback") {
    return Refusal{Cause::bad_sph, "sph can only be psap-callback"};
  }
  if (claims.sph && !has_esnet(claims.auth)) return Refusal{Cause::bad_sph, "sph needs an esnet value in auth"};
  return claims;
}

json::object to_payload(const Claims& claims) {
  json::object payload;
  auto& orig = payload["orig"].emplace_object();
  for (const auto& tn : claims.orig.tn) orig["tn"] = tn;
  for (const auto& uri : claims.orig.uri) orig["uri"] = uri;
  auto& dest = payload["dest"].emplace_object();
  if (!claims.dest.tn.empty()) dest["tn"] = to_array(claims.dest.tn);
  if (!claims.dest.uri.empty()) dest["uri"] = to_array(claims.dest.uri);
  payload["iat"] = claims.iat.time_since_epoch().count();
  if (claims.mky) {
    auto& mky = payload["mky"].emplace_array();
    for (const auto& [alg, dig] : *claims.mky) mky.push_back(json::object{{"alg", alg}, {"dig", dig}});
  }
  payload["rph"].emplace_object()["auth"] = to_array(claims.auth);
  if (claims.sph) payload["sph"] = "psap-callback";
  return payload;
}

}  // namespace mayday::passport
