#include "mayday/conformance/play/mcptt.hpp"

#include <fmt/format.h>

#include "mayday/conformance/vectors/mcptt_parts.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/config.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/reference/mikey/exchange.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"

namespace mayday::conformance {
namespace {

using MaybeMismatch = std::optional<Mismatch>;
using Keys = std::shared_ptr<const mikey::Keyring>;
using Direction = srtp::Stream::Direction;

/// Null, with a complaint, if the file is not there or not good.
Keys lab_keys(Scene& scene) {
  constexpr auto* name = "mcptt-lab.json";
  const auto keys = mcptt::shared_keyring(scene.key_file(name), name);
  if (!keys) scene.complain(keys.error().message);
  return keys ? *keys : nullptr;
}

std::string text_in(const Json& json, Scene& scene) { return scene.expand(json.string("")); }

Result<mikey::Message> i_message_in(const Record& record) {
  const auto audio = mcptt::Audio::of(mcptt::read_content(record.message, nullptr).sdp);
  if (!audio) return audio.error();
  if (!audio->i_message) return Error{"the SDP has no key-mgmt attribute for mikey"};
  return mikey::parse_base64(*audio->i_message);
}

Result<mikey::Key> key_in(const Json& label, Scene& scene) {
  const auto keys = lab_keys(scene);
  const auto message = keys ? i_message_in(scene.labelled(label.string())) : Error{};
  const auto opened = message ? mikey::open(*message, *keys) : message.error();
  if (!opened) return Error{fmt::format("\"{}\" has no PCK that opens: {}", label.string(), opened.error().message)};
  return opened->key;
}

Result<mikey::Message> seal_with_fault(const Json& json, const mikey::Keyring& keys, Scene& scene) {
  const auto fault = fault_in(json);
  Random random(scene.fresh_token());
  const auto key = mikey::Key::make(fault == MikeyFault::key_id ? mikey::Purpose::csk : mikey::Purpose::pck, random);
  const mikey::Parties parties{text_in(json["from"], scene), text_in(json["to"], scene),
                               text_in(json["from_kms"], scene), text_in(json["to_kms"], scene),
                               json["hidden"].boolean(false)};
  const auto time = scene.clock() - std::chrono::seconds(json["age_s"].integer(INT32_MIN, INT32_MAX, 0));
  auto message = mikey::wrap(key, parties, keys, time);
  if (!message) return message;
  for (auto& payload : message->payloads) {
    if (payload.kind == mikey::Kind::sakke && fault == MikeyFault::sakke) payload.value.back() ^= 1;
    if (payload.kind == mikey::Kind::policy && fault == MikeyFault::policy) payload.value = {0, 1, 2};  // AES-F8.
  }
  message = mikey::sign(std::move(*message), keys, random);
  if (message && fault == MikeyFault::signature) message->signature[63] ^= 1;
  if (message && fault == MikeyFault::headerless) {
    const auto& kms = *keys.find_kms(mikey::kms_named(*message, mikey::IdRole::initiator_kms, keys));
    const auto& signer = *keys.find_user(kms, parties.initiator, time);
    const auto covered = message->signed_part();
    message->signature =
        eccsi::sign(kms.kpak, signer.uid, signer.signing, covered.substr(0, covered.size() - 2), random);
  }
  return message;
}

MaybeMismatch judge_parties(const mikey::Message& message, const mikey::Opened& opened, const Json& test,
                            Scene& scene) {
  for (const auto& [name, party] : {std::pair{"from", &opened.initiator}, std::pair{"to", &opened.responder}}) {
    const auto user = text_in(test[name], scene);
    if (!user.empty() && !party->is(user)) {
      return Mismatch{
          fmt::format("a PCK {} {}", name, user),
          fmt::format("one {} {}", name, party->uri.empty() ? "the UID " + to_hex(party->uid) : party->uri)};
    }
    const auto kms = text_in(test[fmt::format("{}_kms", name)], scene);
    if (!kms.empty() && kms != party->kms->uri)
      return Mismatch{fmt::format("a PCK {} a user of {}", name, kms), "the KMS " + party->kms->uri};
  }
  const bool hidden =
      message.find(mikey::IdRole::initiator) == nullptr && message.find(mikey::IdRole::responder) == nullptr;
  if (test["hidden"].boolean(hidden) == hidden) return std::nullopt;
  return Mismatch{fmt::format("{} identities in its I_MESSAGE", hidden ? "clear" : "hidden"), hidden ? "UIDs" : "URIs"};
}

MaybeMismatch judge_key(const Record& record, const Json& test, Scene& scene) {
  if (test.is_bool()) {
    for (const std::string_view mark : {"a=key-mgmt:", "a=crypto:", "\nk=clear:", "\nk=base64:"}) {
      if (record.message.body().find(mark) != std::string_view::npos)
        return Mismatch{"no key material", std::string(mark.substr(mark.starts_with('\n') ? 1 : 0))};
    }
    return std::nullopt;
  }
  const auto message = i_message_in(record);
  if (!message) return Mismatch{"an I_MESSAGE in its SDP", message.error().message};
  if (test["same_as"]) {
    const auto original = i_message_in(scene.labelled(test["same_as"].string()));
    if (!original) scene.complain("same_as: " + original.error().message);
    if (!original || *original != *message)
      return Mismatch{fmt::format("the I_MESSAGE of \"{}\"", test["same_as"].string()), "another"};
    if (test.members().size() == 1) return std::nullopt;
  }
  const auto keys = lab_keys(scene);
  const auto opened = keys ? mikey::open(*message, *keys) : Error{};
  if (!opened) return Mismatch{"an I_MESSAGE that verifies and opens", opened.error().message};
  if (opened->key.purpose() != mikey::Purpose::pck)
    return Mismatch{"a CSB ID whose top four bits are 1, for a PCK", fmt::format("{:08x}", opened->key.csb_id)};
  if (test["other_than"]) {
    const auto other = key_in(test["other_than"], scene);
    if (other && other->secret.view() == opened->key.secret.view())
      return Mismatch{fmt::format("another PCK than in \"{}\"", test["other_than"].string()), "the same"};
  }
  return judge_parties(*message, *opened, test, scene);
}

std::optional<mcptt::Protection> protection_of(const Json& under, Scene& scene) {
  if (!under) return std::nullopt;
  const auto identity = text_in(under["of"], scene);
  auto protection =
      mcptt::parse_protection(scene.key_file(under["key"].string()), under["key"].string(), identity, identity);
  if (protection) return std::move(*protection);
  scene.complain(protection.error().message);
  return std::nullopt;
}

MaybeMismatch judge_redirect(const std::optional<mcptt::KmsRedirect>& redirect, const Json& test, Scene& scene) {
  if (!redirect) return Mismatch{"a KMS Redirect Response", "none"};
  for (const auto& [name, list] : {std::pair{"initiator_kms", &redirect->initiator_choices},
                                   std::pair{"receiver_kms", &redirect->receiver_choices}}) {
    const auto kms = text_in(test[name], scene);
    if (!kms.empty() && !list->empty() && !contains(*list, kms))
      return Mismatch{fmt::format("a redirect that allows {} as {}", kms, name),
                      fmt::format("{}", fmt::join(*list, ", "))};
  }
  return std::nullopt;
}

MaybeMismatch judge_content(const mcptt::Received& content, const Json& test, Scene& scene) {
  const auto unless_readable = [&](Mismatch mismatch) {
    if (const auto& failure = content.undecryptable ? content.undecryptable : content.malformed)
      mismatch.actual = failure->message;
    return mismatch;
  };
  for (const auto& [name, value] :
       {std::pair{"session_type", &content.session_type}, std::pair{"request_uri", &content.request_uri},
        std::pair{"calling_user", &content.calling_user}, std::pair{"called_party", &content.called_party},
        std::pair{"release_reason", &content.release_reason}}) {
    if (!test[name] || text_in(test[name], scene) == *value) continue;
    return unless_readable({fmt::format("the {} \"{}\"", name, text_in(test[name], scene)), "\"" + *value + "\""});
  }
  auto targets = test["targets"].strings();
  for (auto& target : targets) target = scene.expand(target);
  if (test["targets"] && !std::ranges::is_permutation(targets, content.targets)) {
    return unless_readable(
        {fmt::format("a list of {}", fmt::join(targets, ", ")),
         fmt::format("a list of {} users: {}", content.targets.size(), fmt::join(content.targets, ", "))});
  }
  if (const bool has = content.encryption_indication; test["encryption_indication"].boolean(has) != has)
    return Mismatch{fmt::format("{} end-to-end encryption indication", has ? "no" : "an"), has ? "one" : "none"};
  return test["redirect"] ? judge_redirect(content.redirect, test["redirect"], scene) : std::nullopt;
}

/// Whether an earlier, different packet of the product had this one's sequence number, SSRC and MKI, and so its key and
/// IV (RFC 7714 8.1). No scenario is long enough for the sequence number to wrap.
bool reuses_nonce(const Record& record, Scene& scene) {
  const auto nonce_of = [](const std::string& packet) {
    return packet.substr(2, 2) + packet.substr(8, 4) + packet.substr(packet.size() - 4);
  };
  if (!srtp::is_rtp(record.bytes)) return false;
  for (const auto& earlier : scene.records()) {
    if (&earlier == &record) break;
    if (earlier.sent || !srtp::is_rtp(earlier.bytes) || earlier.bytes == record.bytes) continue;
    if (nonce_of(earlier.bytes) == nonce_of(record.bytes)) return true;
  }
  return false;
}

}  // namespace

std::string make_i_message(const Json& mikey, Scene& scene) {
  const auto keys = lab_keys(scene);
  const auto message = keys ? seal_with_fault(mikey, *keys, scene) : Error{};
  if (!message) scene.complain(message.error().message);
  return message ? octets::to_base64(message->bytes()) : "";
}

std::string make_rtp(const Json& rtp, Scene& scene) {
  const auto sequence = static_cast<std::uint16_t>(rtp["sequence"].integer(0, UINT16_MAX, 1));
  auto bytes = srtp::Packet{0, sequence, 160U * sequence, 0x33180724, text_in(rtp["text"], scene)}.bytes();
  if (rtp["key"]) {
    const auto key = key_in(rtp["key"], scene);
    if (!key) {
      scene.complain(key.error().message);
      return bytes;
    }
    const auto cs_id = static_cast<std::uint8_t>(rtp["cs_id"].integer(0, UINT8_MAX));
    const auto protected_bytes = srtp::Stream(key->srtp_master(cs_id), Direction::outbound).protect(bytes);
    if (!protected_bytes) scene.complain(protected_bytes.error().message);
    if (protected_bytes) bytes = *protected_bytes;
  }
  // The timestamp: authenticated, and of no concern to the check for replays.
  if (rtp["tampered"].boolean(false)) bytes[7] ^= 1;
  return bytes;
}

MaybeMismatch judge_mcptt(const Record& record, const Json& test, Scene& scene) {
  for (const auto& id : test["conceals"].strings()) {
    const auto text = scene.expand(id);
    if (const auto at = record.bytes.find(text); at != std::string::npos)
      return Mismatch{text + " nowhere in the clear", fmt::format("it stands at byte {}", at)};
  }
  const auto warnings = record.message.values("Warning");
  const auto code = test["warning"].string("");
  if (!code.empty() &&
      std::ranges::none_of(warnings, [&](auto value) { return value.find('"' + code + ' ') != value.npos; }))
    return Mismatch{"a Warning whose text starts with " + code, fmt::format("Warning: {}", fmt::join(warnings, ", "))};
  const auto protection = protection_of(test["under"], scene);
  const auto content = mcptt::read_content(record.message, protection ? &*protection : nullptr);
  if (auto mismatch = judge_content(content, test, scene)) return mismatch;
  return test["key"] ? judge_key(record, test["key"], scene) : std::nullopt;
}

MaybeMismatch judge_rtp(const Record& record, const Json& test, Scene& scene) {
  Result<std::string> rtp = record.bytes;
  if (test["key"]) {
    const auto wanted =
        fmt::format("SRTP under the PCK of \"{}\"{}", test["key"].string(),
                    test["cs_id"] ? fmt::format(" and CS-ID {}", test["cs_id"].integer(0, UINT8_MAX)) : "");
    const auto key = key_in(test["key"], scene);
    if (!key) return Mismatch{wanted, key.error().message};
    if (reuses_nonce(record, scene)) return Mismatch{wanted, "the SSRC and sequence number of an earlier packet"};
    // Which crypto session a stream has is known only second-hand, so any will do unless the vector names one.
    for (auto cs_id = test["cs_id"].integer(0, UINT8_MAX, 0); cs_id <= test["cs_id"].integer(0, UINT8_MAX, UINT8_MAX);
         ++cs_id) {
      rtp =
          srtp::Stream(key->srtp_master(static_cast<std::uint8_t>(cs_id)), Direction::inbound).unprotect(record.bytes);
      if (rtp) break;
    }
    if (!rtp) return Mismatch{wanted, rtp.error().message};
  }
  const auto packet = srtp::Packet::parse(*rtp);
  const auto text = text_in(test["text"], scene);
  if (packet && packet->payload == text) return std::nullopt;
  return Mismatch{"the payload \"" + text + "\"", packet ? "\"" + packet->payload + "\"" : packet.error().message};
}

}  // namespace mayday::conformance
