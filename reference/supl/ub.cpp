#include "mayday/reference/supl/ub.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/crypto/octets.hpp"

namespace mayday::supl::ub {
namespace {

using namespace std::chrono;
constexpr std::string_view algorithm = "AKAv1-MD5";

std::string in_quotes(std::string_view text) {
  return fmt::format("\"{}\"", replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\""));
}

std::string as_xml_text(std::string_view text) {
  return replace_all(replace_all(replace_all(text, "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
}

/// Calls `use` with the password in place, and then wipes that copy.
template <class Use>
auto with_password(crypto::DigestInput digest, std::string_view password, Use use) {
  digest.password = password;
  auto result = use(digest);
  crypto::wipe(digest.password.data(), digest.password.size());
  return result;
}

// RFC 2617 3.2.3: as the request-digest, but without the method and over the response's body.
std::string rspauth(crypto::DigestInput digest, std::string_view password, const std::string& body) {
  digest.method.clear();
  digest.body = body;
  return with_password(std::move(digest), password, crypto::digest_response);
}

Http request_with(std::string authorization) {
  return {.method = "GET", .target = "/", .fields = {{"Authorization", std::move(authorization)}}};
}

std::string date_time(sys_seconds when) {
  const year_month_day date(floor<days>(when));
  const hh_mm_ss time(when - floor<days>(when));
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), time.hours().count(),
                     time.minutes().count(), time.seconds().count());
}

// xs:dateTime. Without a zone it is taken as UTC.
std::optional<sys_seconds> read_date_time(std::string_view text) {
  const auto shape = [](std::string_view part) {
    std::string masked(part);
    std::ranges::replace_if(masked, is_digit, '0');
    return masked;
  };
  const auto number = [](std::string_view part, std::size_t at, std::size_t digits = 2) {
    return static_cast<int>(to_number(part.substr(at, digits), 9999).value_or(0));
  };
  if (shape(text.substr(0, 19)) != "0000-00-00T00:00:00") return std::nullopt;
  auto zone = text.substr(19);
  if (zone.starts_with('.')) zone.remove_prefix(std::min(zone.find_first_not_of("0123456789", 1), zone.size()));
  const bool has_offset = shape(zone) == "+00:00" || shape(zone) == "-00:00";
  const auto date = year(number(text, 0, 4)) / number(text, 5) / number(text, 8);
  if (!date.ok() || !(has_offset || zone == "Z" || zone.empty())) return std::nullopt;
  const auto offset = has_offset ? hours(number(zone, 1)) + minutes(number(zone, 4)) : minutes(0);
  return sys_days(date) + hours(number(text, 11)) + minutes(number(text, 14)) + seconds(number(text, 17)) +
         (zone.starts_with('+') ? -offset : offset);
}

}  // namespace

std::string from_base64(std::string_view text) {
  std::string octets(text.size(), '\0');
  const int size = EVP_DecodeBlock(reinterpret_cast<unsigned char*>(octets.data()),
                                   reinterpret_cast<const unsigned char*>(text.data()), static_cast<int>(text.size()));
  octets.resize(std::max(0, size - (text.ends_with("==") ? 2 : text.ends_with('=') ? 1 : 0)));
  return octets;
}

bool Credentials::were_made_with(std::string_view password) const {
  return with_password(digest, password, [&](const auto& input) { return is_digest_response(response, input); });
}

Http first_request(const std::string& impi, const std::string& realm) {
  return request_with(fmt::format(R"(Digest username={}, realm={}, nonce="", uri="/", response="")", in_quotes(impi),
                                  in_quotes(realm)));
}

Http answer(const std::string& impi, const Challenge& challenge, std::string_view password, const std::string& cnonce,
            std::string_view auts) {
  auto value =
      with_password({impi, challenge.realm, "", "GET", "/", challenge.nonce, challenge.qop, "00000001", cnonce},
                    password, [](const auto& input) { return digest_credentials(input, algorithm); });
  if (!challenge.opaque.empty()) value += ", opaque=" + in_quotes(challenge.opaque);
  if (!auts.empty()) value += ", auts=" + in_quotes(octets::to_base64(auts));
  return request_with(std::move(value));
}

std::optional<Credentials> read_credentials(const Http& request) {
  const auto params = crypto::parse_digest(request.field("Authorization"));
  if (!params) return std::nullopt;
  Credentials credentials{crypto::DigestInput::of(*params), sip::unquote(params->value("response"))};
  credentials.digest.method = request.method;
  credentials.digest.body = request.body;
  if (params->has("auts")) credentials.auts = from_base64(sip::unquote(params->value("auts")));
  return credentials;
}

Http challenge(const std::string& realm, std::string_view rand, std::string_view autn) {
  return {.status = 401,
          .fields = {{"WWW-Authenticate",
                      fmt::format(R"(Digest realm={}, nonce="{}", algorithm={}, qop="auth-int")", in_quotes(realm),
                                  octets::to_base64(std::string(rand).append(autn)), algorithm)}}};
}

std::optional<Challenge> read_challenge(const Http& response) {
  for (const auto& [name, value] : response.fields) {
    const auto params = iequals(name, "WWW-Authenticate") ? crypto::parse_digest(value) : std::nullopt;
    const auto text = [&](std::string_view key) { return sip::unquote(params->value(key)); };
    if (response.status != 401 || !params || !iequals(text("algorithm"), algorithm)) continue;
    const auto nonce = from_base64(text("nonce"));
    if (nonce.size() < 32) continue;
    Challenge found{text("realm"), text("nonce"), "", text("opaque"), nonce.substr(0, 16), nonce.substr(16, 16)};
    const auto offered = text("qop");
    for (const auto qop : split(offered, ',')) {
      if (trim(qop) == "auth-int" || (trim(qop) == "auth" && found.qop.empty())) found.qop = trim(qop);
    }
    return found;
  }
  return std::nullopt;
}

Http success(const Grant& grant, const Credentials& credentials, std::string_view password) {
  const auto& digest = credentials.digest;
  auto body = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<BootstrappingInfo xmlns=\"uri:3gpp-gba\">\n"
      "<btid>{}</btid>\n<lifetime>{}</lifetime>\n</BootstrappingInfo>\n",
      as_xml_text(grant.btid), date_time(grant.expiry));
  auto info = fmt::format(R"(qop={}, rspauth="{}", cnonce={}, nc={})", digest.qop, rspauth(digest, password, body),
                          in_quotes(digest.cnonce), digest.nc);
  return {.status = 200,
          .fields = {{"Authentication-Info", std::move(info)}, {"Content-Type", "application/vnd.3gpp.bsf+xml"}},
          .body = std::move(body)};
}

std::optional<Grant> read_grant(const Http& response) {
  pugi::xml_document document;
  if (response.status != 200 || parse_xml(response.body, document)) return std::nullopt;
  std::string btid;
  std::optional<sys_seconds> expiry;
  for (const auto& element : document.document_element()) {
    if (local_name(element) == "btid") btid = trim(element.child_value());
    if (local_name(element) == "lifetime") expiry = read_date_time(trim(element.child_value()));
  }
  if (btid.empty() || printable(btid) != btid || !expiry) return std::nullopt;
  return Grant{btid, *expiry};
}

std::optional<bool> has_right_rspauth(const Http& response, const Http& request, std::string_view password) {
  const auto info = fmt::format("Digest {}", response.field("Authentication-Info"));
  const auto params = crypto::parse_digest(info);
  const auto credentials = read_credentials(request);
  if (!params || !params->has("rspauth") || !credentials) return std::nullopt;
  return crypto::same_secret(lower(sip::unquote(params->value("rspauth"))),
                             rspauth(credentials->digest, password, response.body));
}

}  // namespace mayday::supl::ub
