#include "mayday/reference/relay/aka.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/domain.hpp"

namespace mayday::relay {
namespace {

constexpr std::string_view algorithm = "AKAv1-MD5";
constexpr std::size_t iv_size = 12;
constexpr std::uint16_t amf = 0x8000;

}  // namespace

Result<crypto::Milenage> parse_usim(std::string_view text) {
  const auto json = Json::parse(text, "the USIM");
  if (!json) return json.error();
  json->keys({"k", "opc"});
  auto k = crypto::Wiped::take(mikey::read_octets((*json)["k"], 16));
  auto opc = crypto::Wiped::take(mikey::read_octets((*json)["opc"], 16));
  if (auto failure = json->failure()) return *failure;
  return crypto::Milenage(std::move(k), std::move(opc));
}

std::string user_name_of(std::string_view identity) { return std::string(identity.substr(identity.find(':') + 1)); }

Challenge Challenge::make(const crypto::Milenage& usim, std::string realm, std::string rand, std::uint64_t sqn) {
  auto autn = usim.autn(rand, sqn, amf);
  return {std::move(realm), octets::to_base64(rand + autn), std::move(rand), std::move(autn)};
}

std::optional<Challenge> Challenge::of(const sip::Message& response) {
  for (const auto value : response.values("WWW-Authenticate")) {
    const auto params = crypto::parse_digest(value);
    if (!params || !iequals(sip::unquote(params->value("algorithm")), algorithm)) continue;
    const auto input = crypto::DigestInput::of(*params);
    const auto content = octets::from_base64(input.nonce).value_or("");
    if (content.size() >= 32 && printable(input.realm + input.nonce, 1000) == input.realm + input.nonce) {
      return Challenge{input.realm, input.nonce, content.substr(0, 16), content.substr(16, 16)};
    }
  }
  return std::nullopt;
}

std::string Challenge::field() const {
  return fmt::format(R"(Digest realm="{}", nonce="{}", algorithm={}, qop="auth")", realm, nonce, algorithm);
}

// RFC 3310 3.4: with AUTS, the password is empty.
std::string Challenge::answer(const crypto::Milenage& usim, std::string_view identity, std::string_view uri,
                              std::string cnonce, std::optional<std::uint64_t> sqn) const {
  crypto::DigestInput input{user_name_of(identity),
                            realm,
                            sqn ? "" : std::string(usim.keys(rand).res.view()),
                            "REGISTER",
                            std::string(uri),
                            nonce,
                            "auth",
                            "00000001",
                            std::move(cnonce)};
  auto value = crypto::digest_credentials(input, algorithm);
  octets::wipe(input.password);
  return sqn ? fmt::format(R"({}, auts="{}")", value, octets::to_base64(usim.auts(rand, *sqn))) : value;
}

Challenge::Verdict Challenge::judge(const sip::Message& request, const crypto::Milenage& usim) const {
  for (const auto value : request.values("Authorization")) {
    const auto params = crypto::parse_digest(value);
    auto input = params ? crypto::DigestInput::of(*params) : crypto::DigestInput();
    if (input.nonce != nonce) continue;
    if (params->has("auts")) {
      const auto auts = octets::from_base64(sip::unquote(params->value("auts"))).value_or("");
      const auto opened = auts.size() == 14 ? usim.open_auts(rand, auts) : crypto::Milenage::Opened{};
      return {.answers = true, .sqn = opened.authentic ? std::optional(opened.sqn) : std::nullopt};
    }
    input.password = usim.keys(rand).res.view();
    input.method = request.method();
    const bool right = crypto::is_digest_response(sip::unquote(params->value("response")), input);
    octets::wipe(input.password);
    return {true, right};
  }
  return {};
}

octets::Secret Challenge::key(const crypto::Milenage& usim) const {
  const auto keys = usim.keys(rand);
  const octets::Secret both(fmt::format("{}{}", keys.ck.view(), keys.ik.view()));
  return octets::Secret(std::string(octets::hmac_sha256(both.view(), "mayday SA-1").view().substr(0, 16)));
}

std::string seal(const mikey::Key& key, const octets::Secret& association, Random& random) {
  const auto iv = random.bytes(iv_size);
  const octets::Secret plain(fmt::format("{}{}{}", key.secret.view(), octets::big_endian(key.csb_id, 4), key.rand));
  return octets::to_base64(iv + octets::gcm_encrypt(association, iv, plain.view()));
}

std::optional<mikey::Key> open_sealed(std::string_view sealed, const octets::Secret& association) {
  const auto bytes = octets::from_base64(sealed).value_or("");
  if (bytes.size() != iv_size + 36 + 16 || association.empty()) return std::nullopt;
  auto opened = octets::gcm_decrypt(association, bytes.substr(0, iv_size), bytes.substr(iv_size));
  if (!opened) return std::nullopt;
  const octets::Secret plain(std::move(*opened));
  const auto view = plain.view();
  return mikey::Key{octets::Secret(std::string(view.substr(0, 16))),
                    static_cast<std::uint32_t>(octets::number_in(view.substr(16, 4))), std::string(view.substr(20))};
}

}  // namespace mayday::relay
