#include "mayday/reference/crypto/digest_auth.hpp"

#include <array>
#include <stdexcept>

#include <fmt/core.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/message.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::crypto {
namespace {

std::string md5_hex(std::string text) {
  std::array<unsigned char, 16> digest{};
  const bool done = EVP_Digest(text.data(), text.size(), digest.data(), nullptr, EVP_md5(), nullptr) == 1;
  OPENSSL_cleanse(text.data(), text.size());
  if (!done) throw std::runtime_error("OpenSSL offers no MD5");
  return to_hex({reinterpret_cast<const char*>(digest.data()), digest.size()});
}

std::string in_quotes(std::string_view text) {
  return fmt::format("\"{}\"", replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\""));
}

}  // namespace

std::optional<sip::Params> parse_digest(std::string_view value) {
  const auto scheme = value.substr(0, value.find_first_of(" \t\r"));
  if (!iequals(scheme, "Digest")) return std::nullopt;
  sip::Params params;
  for (const auto item : sip::split_list(trim(value.substr(scheme.size())))) {
    const auto equals = item.find('=');
    const auto name = trim(item.substr(0, equals));
    if (equals == std::string_view::npos || sip::check_token(name) || params.has(name)) return std::nullopt;
    const auto text = trim(item.substr(equals + 1));
    if (text.starts_with('"') && (text.size() < 2 || !text.ends_with('"'))) return std::nullopt;
    params.push_back({name, text});
  }
  return params;
}

DigestInput DigestInput::of(const sip::Params& credentials) {
  const auto text = [&](std::string_view name) { return sip::unquote(credentials.value(name)); };
  return {.username = text("username"),
          .realm = text("realm"),
          .uri = text("uri"),
          .nonce = text("nonce"),
          .qop = text("qop"),
          .nc = text("nc"),
          .cnonce = text("cnonce")};
}

std::string digest_response(const DigestInput& input) {
  const auto secret = md5_hex(fmt::format("{}:{}:{}", input.username, input.realm, input.password));
  const auto request = md5_hex(
      fmt::format("{}:{}{}", input.method, input.uri, input.qop == "auth-int" ? ":" + md5_hex(input.body) : ""));
  const auto counted = input.qop.empty() ? "" : fmt::format(":{}:{}:{}", input.nc, input.cnonce, input.qop);
  return md5_hex(fmt::format("{}:{}{}:{}", secret, input.nonce, counted, request));
}

bool is_digest_response(std::string_view response, const DigestInput& input) {
  const auto right = digest_response(input);
  return response.size() == right.size() && CRYPTO_memcmp(lower(response).data(), right.data(), right.size()) == 0;
}

std::string digest_credentials(const DigestInput& input, std::string_view algorithm) {
  auto value = fmt::format("Digest username={}, realm={}, nonce={}, uri={}, response=\"{}\", algorithm={}",
                           in_quotes(input.username), in_quotes(input.realm), in_quotes(input.nonce),
                           in_quotes(input.uri), digest_response(input), algorithm);
  if (!input.qop.empty())
    value += fmt::format(", qop={}, nc={}, cnonce={}", input.qop, input.nc, in_quotes(input.cnonce));
  return value;
}

}  // namespace mayday::crypto
