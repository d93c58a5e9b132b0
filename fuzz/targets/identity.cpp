// An Identity field, and what is inside one: base64url, JSON, and the TNAuthList of a certificate.

#include "mayday/reference/passport/detail/base64url.hpp"
#include "mayday/reference/passport/detail/decode.hpp"
#include "mayday/reference/passport/detail/json.hpp"
#include "mayday/reference/passport/detail/tn_auth_list.hpp"
#include "mayday/reference/passport/detail/token.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using namespace passport;

void check_field(std::string_view input) {
  const auto decoded = decode(input);
  if (!decoded) {
    require_sound(decoded.error(), input);
    return;
  }
  const auto identity = parse_pasted_identity(input);
  require(identity && lies_within(identity->token, input), "the token lies within the input");
  auto text = std::string(identity->token);
  if (!identity->info.empty()) text += fmt::format(";info=<{}>{}", identity->info, identity->params.text());
  const auto again = decode(text);
  require(again && *again == *decoded, "a printed field decodes to the same", text);
}

// Changes to base64 seldom give JSON, so the input also stands as the payload of a token.
void check_payload(std::string_view input) {
  const auto encoded = to_base64url(input);
  require(from_base64url(encoded) == input, "base64url comes back as it was");
  if (const auto object = parse_object(input, "payload"); object.index() == 0)
    require(parse_object(canonical_json(std::get<0>(object)), "payload").index() == 0, "what is read prints as JSON");
  const auto header = to_base64url(R"({"alg":"ES256","ppt":"rph","typ":"passport","x5u":"https://a.example/c"})");
  const auto text = header + "." + encoded + "." + std::string(86, 'A');
  const auto outcome = read_token({.token = text});
  if (const auto* const refusal = std::get_if<Refusal>(&outcome)) {
    require_sound({refusal->detail}, input);
    return;
  }
  const auto written = canonical_json(to_payload(std::get<Token>(outcome).claims));
  const auto payload = parse_object(written, "payload");
  require(payload.index() == 0, "written claims are JSON", written);
  const auto claims = read_claims(std::get<0>(payload), true);
  require(claims.index() == 0 && canonical_json(to_payload(std::get<0>(claims))) == written,
          "written claims are read as the same", written);
}

void check(std::string_view input) {
  check_field(input);
  check_payload(input);
  if (const auto bytes = from_base64url(input)) require(to_base64url(*bytes) == input, "bytes have one spelling");
  if (const auto list = parse_tn_auth_list(input)) {
    for (const auto& range : list->numbers) require(list->lists(range.start), "a range holds its start");
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::check(mayday::fuzz::as_text(data, size));
  return 0;
}
