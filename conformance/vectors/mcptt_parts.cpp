#include "mayday/conformance/vectors/mcptt_parts.hpp"

namespace mayday::conformance {
namespace {

void allow_strings(const Json& json, std::initializer_list<std::string_view> keys) {
  for (const auto key : keys) static_cast<void>(json[key].string(""));
}

}  // namespace

MikeyFault fault_in(const Json& mikey) {
  return static_cast<MikeyFault>(
      mikey["fault"].choice({"none", "signature", "headerless", "sakke", "key-id", "policy"}, 0));
}

std::optional<Json> read_mikey_to_send(const Json& json) {
  if (!json) return std::nullopt;
  json.keys({"from", "to", "from_kms", "to_kms", "hidden", "age_s", "fault"});
  allow_strings(json, {"from", "to", "from_kms", "to_kms"});
  json["from"].required();
  json["to"].required();
  static_cast<void>(json["hidden"].boolean(false));
  static_cast<void>(json["age_s"].integer(-86'400'000, 86'400'000, 0));
  fault_in(json);
  return json;
}

std::optional<Json> read_rtp_to_send(const Json& json) {
  if (!json) return std::nullopt;
  json.keys({"text", "key", "cs_id", "sequence", "tampered"});
  allow_strings(json, {"text", "key"});
  json["text"].required();
  if (json["key"] || json["cs_id"]) json[json["key"] ? "cs_id" : "key"].required();
  static_cast<void>(json["cs_id"].integer(0, 255, 0));
  static_cast<void>(json["sequence"].integer(0, 65'535, 1));
  static_cast<void>(json["tampered"].boolean(false));
  return json;
}

std::optional<Json> read_rtp_test(const Json& json, bool is_forbidden) {
  if (!json) return std::nullopt;
  if (is_forbidden) {
    if (!json.members().empty()) json.complain("expected {}: any RTP or SRTP packet is forbidden");
    return json;
  }
  json.keys({"text", "key", "cs_id"});
  allow_strings(json, {"text", "key"});
  json["text"].required();
  if (json["cs_id"]) json["key"].required();
  static_cast<void>(json["cs_id"].integer(0, 255, 0));
  return json;
}

std::optional<Json> read_mcptt_test(const Json& json) {
  if (!json) return std::nullopt;
  json.keys({"under", "session_type", "request_uri", "calling_user", "called_party", "release_reason", "targets",
             "encryption_indication", "redirect", "conceals", "key", "warning"});
  if (json.members().size() == (json["under"] ? 1U : 0U))
    json.complain("this test asks for nothing, so it could not fail");
  allow_strings(json, {"session_type", "request_uri", "calling_user", "called_party", "release_reason", "warning"});
  static_cast<void>(json["encryption_indication"].boolean(false));
  for (const auto* const list : {"targets", "conceals"}) static_cast<void>(json[list].strings());
  if (const auto under = json["under"].keys({"key", "of"}))
    static_cast<void>(under["key"].string() + under["of"].string());
  for (const auto& [name, list] : json["redirect"].keys({"initiator_kms", "receiver_kms"}).members())
    static_cast<void>(list.string());
  if (const auto key = json["key"]; !key.is_bool() || key.boolean()) {
    key.keys({"from", "to", "from_kms", "to_kms", "hidden", "same_as", "other_than"});
    allow_strings(key, {"from", "to", "from_kms", "to_kms", "same_as", "other_than"});
    static_cast<void>(key["hidden"].boolean(false));
  }
  return json;
}

}  // namespace mayday::conformance
