#include "mayday/conformance/play/credentials.hpp"

#include <set>

#include <boost/json/serialize.hpp>
#include <fmt/core.h>
#include <openssl/ec.h>

#include "mayday/conformance/play/compose.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/digest_auth.hpp"
#include "mayday/reference/passport/detail/base64url.hpp"
#include "mayday/reference/passport/detail/date.hpp"
#include "mayday/reference/passport/detail/es256.hpp"
#include "mayday/reference/passport/detail/json.hpp"
#include "mayday/reference/passport/detail/token.hpp"
#include "mayday/reference/passport/verify.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;
using namespace passport;

constexpr std::size_t half = 32;
constexpr std::chrono::seconds freshness{60};

// (R, S) and (R, n - S) verify alike.
std::string twin_of(const std::string& signature) {
  const Owned<EC_GROUP, EC_GROUP_free> group(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1));
  const Owned<BIGNUM, BN_free> s(BN_bin2bn(as_bytes(signature) + half, half, nullptr));
  auto twin = signature;
  if (!group || !s || BN_sub(s.get(), EC_GROUP_get0_order(group.get()), s.get()) != 1) throw std::bad_alloc();
  BN_bn2binpad(s.get(), reinterpret_cast<unsigned char*>(twin.data()) + half, half);
  return twin;
}

// Reading PEM costs more than all the rest of a scenario, and mutation plays each scenario many times.
template <class T>
const T* read_key(const std::string& name, Scene& scene) {
  thread_local std::map<std::string, Result<T>> known;
  const auto text = scene.key_file(name);
  const auto& key = (known.contains(text) ? known.find(text) : known.emplace(text, T::from_pem(text)).first)->second;
  if (!key) scene.complain(fmt::format("{}: {}", printable(name), key.error().message));
  return key ? &*key : nullptr;
}

std::string payload_of(const Sign& sign, std::int64_t iat, Scene& scene) {
  scene.define("iat", std::to_string(iat));
  if (sign.claims.is_string()) return scene.expand(sign.claims.string());
  auto claims = sign.claims.value()->as_object();
  claims.emplace("iat", iat);
  return scene.expand(canonical_json(claims));
}

std::multiset<std::string> comparable(const json::value* value,
                                      const std::function<std::string(std::string_view)>& expand) {
  if (value == nullptr || value->is_null()) return {};
  std::multiset<std::string> items{value->is_array() ? "array" : "value"};
  for (const auto& item : value->is_array() ? value->get_array() : json::array(1, *value))
    items.insert(lower(expand(canonical_json(item))));
  return items;
}

/// What is wrong with one rph Identity value.
std::optional<Mismatch> judge_identity(std::string_view value, const Record& record, const Json& test, Scene& scene) {
  const auto identity = parse_identity(value);
  if (!identity) return Mismatch{"a well-formed Identity", identity.error().message};
  const auto read = read_token(*identity);
  if (const auto* const refusal = std::get_if<Refusal>(&read))
    return Mismatch{"a well-formed rph token", refusal->detail};
  const auto& token = std::get<Token>(read);
  const auto name = scene.expand(test["key"].string());
  const auto* const certificate = read_key<Certificates>(name + ".pem", scene);
  if (certificate == nullptr) return std::nullopt;
  if (string_at(token.header, "alg") != "ES256" ||
      !es256_verify(X509_get0_pubkey(Native::of(*certificate).front().get()), token.signed_part, token.signature)) {
    return Mismatch{fmt::format("a token that the key \"{}\" signed with ES256", name), "another signature"};
  }
  if (const auto age = scene.clock(record.at) - token.claims.iat; std::chrono::abs(age) > freshness) {
    return Mismatch{"a token whose iat is within 60 s of now", fmt::format("one that is {} s old", age.count())};
  }
  if (test["x5u"] && identity->info != scene.expand(test["x5u"].string()))
    return Mismatch{"a token whose x5u is " + test["x5u"].string(), std::string(identity->info)};
  if (test["canonical"] && token.signed_part != signed_part_of(token.header, token.payload))
    return Mismatch{"a token in canonical JSON", std::string(token.signed_part)};
  const json::value payload = token.payload;
  for (const auto& [pointer, wanted] : test["claims"].members()) {
    json::error_code error;
    const auto* const found = payload.find_pointer(pointer, error);
    if (comparable(found, [](std::string_view text) { return std::string(text); }) ==
        comparable(wanted.value(), [&](std::string_view text) { return scene.expand(text); }))
      continue;
    return Mismatch{fmt::format("a token in which {} is {}", pointer, scene.expand(json::serialize(*wanted.value()))),
                    json::serialize(payload)};
  }
  return std::nullopt;
}

std::string digest_for(const std::vector<std::string_view>& parts, Scene& scene) {
  const auto& response = scene.labelled(std::string(parts[1]));
  const auto* const request = request_of(response, scene);
  const auto& message = response.message;
  for (const auto value : message.values(message.status() == 401 ? "WWW-Authenticate" : "Proxy-Authenticate")) {
    const auto challenge = crypto::parse_digest(value);
    if (!challenge || request == nullptr ||
        (challenge->has("algorithm") && !iequals(sip::unquote(challenge->value("algorithm")), "MD5")))
      continue;
    auto input = crypto::DigestInput::of(*challenge);
    input.username = parts[2];
    input.password = parts[3];
    input.method = request->message.method();
    input.uri = request->message.uri();
    if (!input.qop.empty())
      std::tie(input.qop, input.nc, input.cnonce) = std::tuple("auth", "00000001", scene.stage().unique);
    return crypto::digest_credentials(input) +
           (challenge->has("opaque") ? fmt::format(", opaque={}", challenge->value("opaque")) : "");
  }
  scene.miss(fmt::format("a Digest challenge for MD5 in \"{}\"", parts[1]));
  return "";
}

}  // namespace

void make_token(const Sign& sign, Scene& scene) {
  const auto name = scene.expand(sign.key);
  const auto* const key = read_key<PrivateKey>(name + ".key", scene);
  json::object header{{"alg", "ES256"},
                      {"ppt", "rph"},
                      {"typ", "passport"},
                      {"x5u", fmt::format("https://certs.example/{}.pem", name)}};
  for (const auto& [member, value] : sign.header.members()) {
    header[member] = value.is_string() ? json::value(scene.expand(value.string())) : *value.value();
  }
  const auto iat = scene.clock() - sign.age;
  const auto first = to_base64url(canonical_json(header));
  const auto second = to_base64url(payload_of(sign, iat.time_since_epoch().count(), scene));
  const auto signed_part = fmt::format("{}.{}", first, second);
  const auto signature = key != nullptr ? es256_sign(Native::of(*key), signed_part) : std::nullopt;
  if (!signature) {
    scene.complain("the token could not be signed");
    return;
  }
  auto params = fmt::format(";info=<{}>", string_at(header, "x5u").value_or(""));
  for (const auto* const param : {"alg", "ppt"}) {
    if (const auto value = string_at(header, param)) params += fmt::format(";{}={}", param, *value);
  }
  const auto label = scene.expand(sign.label);
  const auto jws = fmt::format("{}.{}", signed_part, to_base64url(*signature));
  scene.define(label, jws + params);
  scene.define(label + ".jws", jws);
  scene.define(label + ".header", first);
  scene.define(label + ".payload", second);
  scene.define(label + ".signature", to_base64url(*signature));
  scene.define(label + ".twin", fmt::format("{}.{}{}", signed_part, to_base64url(twin_of(*signature)), params));
  scene.define(label + ".date", format_date(iat));
}

std::optional<Mismatch> judge_token(const Record& record, const Json& test, Scene& scene) {
  std::optional<Mismatch> last = Mismatch{"an rph token", "none"};
  for (const auto value : record.message.values("Identity")) {
    if (!rph_certificate_url(value)) continue;
    if (test.is_bool())
      return test.boolean() ? std::nullopt : std::optional(Mismatch{"no rph token", "Identity: " + std::string(value)});
    last = judge_identity(value, record, test, scene);
    if (!last) break;
  }
  return test.is_bool() && !test.boolean() ? std::nullopt : last;
}

MaybeText credential_variable(std::string_view variable, Scene& scene) {
  const auto parts = split(variable, '/');
  if (parts.size() == 2 && parts[0] == "keys") return scene.key_file(std::string(parts[1]));
  if (parts.size() == 4 && parts[0] == "digest") return digest_for(parts, scene);
  if (variable == "date") return format_date(scene.clock());
  const bool earlier = variable.starts_with("date-");
  const auto seconds =
      earlier || variable.starts_with("date+") ? to_number(variable.substr(5), 1'000'000'000) : std::nullopt;
  if (!seconds) return std::nullopt;
  return format_date(scene.clock() + std::chrono::seconds(*seconds) * (earlier ? -1 : 1));
}

}  // namespace mayday::conformance
