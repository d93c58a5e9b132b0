#include "mayday/reference/mikey/decode.hpp"

#include <boost/json/array.hpp>

#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"

namespace mayday::mikey {
namespace {

namespace json = boost::json;

json::object with_value(json::object object, const Payload& payload, bool may_be_text) {
  if (may_be_text) {
    put_bytes(object, payload.value);
  } else {
    object["hex"] = to_hex(payload.value);
  }
  return object;
}

json::object describe(const Payload& payload) {
  const auto [first, second] = payload.fields;
  const auto typed = [type = first](std::string_view name) { return json::object{{"payload", name}, {"type", type}}; };
  switch (payload.kind) {
    case Kind::timestamp: return with_value(typed("T"), payload, false);
    case Kind::id: return with_value(typed("ID"), payload, true);
    case Kind::certificate: return with_value(typed("CERT"), payload, false);
    case Kind::extension: return with_value(typed("EXT"), payload, false);
    case Kind::idr: return with_value({{"payload", "IDR"}, {"role", first}, {"type", second}}, payload, first < 8);
    case Kind::sakke:
      return with_value({{"payload", "SAKKE"}, {"params", first}, {"id_scheme", second}}, payload, false);
    case Kind::policy: {
      json::object parameters;
      const auto all = policy_parameters(payload.value);
      for (const auto& [type, value] : *all) parameters[std::to_string(type)] = to_hex(value);
      return {{"payload", "SP"}, {"policy", first}, {"protocol", second}, {"params", parameters}};
    }
    default: return {{"payload", "RAND"}, {"hex", to_hex(payload.value)}};
  }
}

}  // namespace

Result<json::object> decode(std::string_view text) {
  const auto message = parse_base64(text);
  if (!message) return message.error();
  json::array payloads;
  for (const auto& payload : message->payloads) payloads.push_back(describe(payload));
  payloads.push_back(
      json::object{{"payload", "SIGN"}, {"type", message->signature_type}, {"hex", to_hex(message->signature)}});
  json::object object{{"data_type", 26},
                      {"v", message->wants_verification ? 1 : 0},
                      {"prf", message->prf},
                      {"csb_id", to_hex(octets::big_endian(message->csb_id, 4))},
                      {"n_cs", message->session_count},
                      {"map_type", message->map_type},
                      {"map", to_hex(message->map)}};
  if (const auto time = message->time()) object["unix_time"] = time->time_since_epoch().count();
  object["payloads"] = payloads;
  return object;
}

}  // namespace mayday::mikey
