#include "mayday/reference/passport/detail/decode.hpp"

#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/limits.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/identity.hpp"
#include "mayday/reference/passport/detail/token.hpp"

namespace mayday::passport {
namespace {

namespace json = boost::json;

json::object describe_field(const Identity& identity) {
  if (identity.info.empty()) return {};
  json::object params;
  for (const auto& param : identity.params) {
    params[lower(param.name)] = param.value ? json::value(json_string(sip::unquote(*param.value))) : json::value(true);
  }
  return {{"info", identity.info}, {"params", params}};
}

}  // namespace

Result<json::object> decode(std::string_view text) {
  if (text.size() > limits::sip_message) {
    return Error{"the text is larger than the limit of 256 KiB", limits::sip_message};
  }
  const auto identity = parse_pasted_identity(text);
  if (!identity) return identity.error();
  const auto at_token = [&](const std::string& message) {
    return Error{message, identity->token.data() - text.data()};
  };
  auto object = describe_field(*identity);
  if (is_compact(identity->token) && !identity->says("ppt", "rph")) {
    const auto signature = read_signature(identity->token.substr(2));
    if (!signature) return at_token(signature.error().message);
    object["form"] = "compact";
    object["signature"] = to_hex(*signature);
    return object;
  }
  const auto outcome = read_token(*identity);
  if (const auto* const refusal = std::get_if<Refusal>(&outcome)) return at_token(refusal->detail);
  const auto& token = std::get<Token>(outcome);
  object["form"] = "full";
  object["header"] = token.header;
  object["claims"] = token.payload;
  object["canonical"] = token.signed_part == signed_part_of(token.header, token.payload);
  object["signature"] = to_hex(token.signature);
  return object;
}

}  // namespace mayday::passport
