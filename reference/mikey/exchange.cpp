#include "mayday/reference/mikey/exchange.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mikey {
namespace {

using namespace std::string_view_literals;

constexpr std::uint8_t uri_type = 1;
constexpr std::uint8_t parameter_set = 1;
constexpr std::uint8_t uid_scheme = 2;
// RFC 3830 6.10.1 and RFC 7714 15: AES-GCM, a key of 16 octets, no other authentication, a salt of 12, the AES-CM PRF,
// no rekeying, and a tag of 16.
constexpr auto gcm_policy = "\0\1\6\1\1\20\2\1\0\4\1\14\5\1\0\6\1\0\24\1\20"sv;

struct Side {
  const char* name;
  IdRole clear;
  IdRole hidden;
  IdRole kms;
};
constexpr Side initiator{"initiator", IdRole::initiator, IdRole::hidden_initiator, IdRole::initiator_kms};
constexpr Side responder{"responder", IdRole::responder, IdRole::hidden_responder, IdRole::responder_kms};

Payload idr(IdRole role, std::string value) {
  return {Kind::idr, {static_cast<std::uint8_t>(role), uri_type}, std::move(value)};
}

Result<Party> under_kms(const Side& side, std::string_view uri, const Keyring& keyring, WallTime time) {
  const auto* const kms = uri.empty() ? &keyring.kms().front() : keyring.find_kms(uri);
  if (kms == nullptr) return Error{fmt::format("the {}'s KMS, {}, is not in the key file", side.name, printable(uri))};
  const auto number = kms->period_at(time);
  if (!number) return Error{fmt::format("the time lies before the first key period of {}", printable(kms->uri))};
  return Party{kms, *number};
}

Result<Party> party_of(const Message& message, const Side& side, const Keyring& keyring) {
  const auto time = message.time();
  if (!time) return Error{"the timestamp is a counter, which gives no key period"};
  auto party = under_kms(side, kms_named(message, side.kms, keyring), keyring, *time);
  if (!party) return party;
  const auto* const clear = message.find(side.clear);
  const auto* const hidden = message.find(side.hidden);
  if (clear == nullptr && hidden == nullptr) return Error{fmt::format("the message does not name its {}", side.name)};
  party->uid = clear != nullptr ? party->kms->uid(clear->value, party->period_number) : hidden->value;
  if (hidden != nullptr && (hidden->value != party->uid || party->uid.size() != 32))
    return Error{fmt::format("the {}'s hidden identity is not the 32 octets of its UID", side.name)};
  if (clear != nullptr) party->uri = clear->value;
  for (const auto& user : keyring.users()) {
    if (party->uri.empty() && party->is(user.uri)) party->uri = user.uri;
  }
  return party;
}

Result<const UserKeys*> keys_of(const Party& party, const Keyring& keyring) {
  const auto* const user = keyring.find_user(*party.kms, party.uid);
  if (user != nullptr && user->period_number == party.period_number) return user;
  return Error{fmt::format("there are no keys of {} from {} for key period {}, which starts at Unix time {}",
                           party.uri.empty() ? "the UID " + to_hex(party.uid) : printable(party.uri),
                           printable(party.kms->uri), party.period_number,
                           party.kms->start_of(party.period_number).time_since_epoch().count())};
}

Failure check_algorithms(const Message& message) {
  const auto [parameters, scheme] = message.find(Kind::sakke)->fields;
  if (parameters != parameter_set) return Error{fmt::format("SAKKE parameter set {} is not supported", parameters)};
  if (scheme != uid_scheme) return Error{fmt::format("the ID scheme is {}, and not 2, the UID of TS 33.180", scheme)};
  if (message.signature_type != 2) return Error{"the signature is not of type 2, ECCSI"};
  if (message.prf != 1) return Error{"the PRF is not 1, HMAC-SHA-256"};
  std::optional<bool> allows_gcm;
  for (const auto& payload : message.payloads) {
    if (payload.kind != Kind::policy || payload.fields[1] != 0) continue;
    const auto all = *policy_parameters(payload.value);
    const bool rules_out = std::ranges::any_of(all, [](const auto& parameter) {
      const auto value = octets::number_in(parameter.second);
      return (parameter.first == 0 && value != 6) || (parameter.first == 1 && value != 16);
    });
    allows_gcm = allows_gcm.value_or(false) || !rules_out;
  }
  if (!allows_gcm.value_or(true)) return Error{"no SRTP policy of the message allows AEAD_AES_128_GCM"};
  return {};
}

Failure verify(const Message& message, const Party& signer) {
  const auto whole = message.signed_part();
  const auto attempt = [&](bool with_header, const std::string& identifier) {
    const auto covered = std::string_view(whole).substr(0, whole.size() - (with_header ? 0 : 2));
    return eccsi::verify(signer.kms->kpak, identifier, covered, message.signature);
  };
  auto failure = attempt(true, signer.uid);
  if (!failure) return {};
  constexpr auto* headerless = "leaves out the two octets of the SIGN header";
  constexpr auto* as_text = "takes the UID as hexadecimal text and not as 32 octets";
  if (!attempt(false, signer.uid)) return Error{fmt::format("a known deviation: the signature {}", headerless)};
  if (!attempt(true, to_hex(signer.uid))) return Error{fmt::format("a known deviation: the signature {}", as_text)};
  if (!attempt(false, to_hex(signer.uid)))
    return Error{fmt::format("two known deviations: the signature {}, and {}", headerless, as_text)};
  return failure;
}

}  // namespace

std::string kms_named(const Message& message, IdRole role, const Keyring& keyring) {
  const auto* const payload = message.find(role);
  return payload != nullptr ? payload->value : keyring.kms().front().uri;
}

Result<Message> wrap(const Key& key, const Parties& parties, const Keyring& keyring, WallTime now) {
  const auto timestamp = timestamp_for(now);
  if (!timestamp) return Error{"MIKEY cannot give a time after February 2104"};
  if (key.rand.empty() || key.rand.size() > 255) return Error{"RAND has to be 1 to 255 octets long"};
  for (const auto* const uri : {&parties.initiator, &parties.responder}) {
    if (uri->empty() || uri->size() > max_uri_size) return Error{"a user's URI has to be 1 to 1024 octets long"};
  }
  const auto from = under_kms(initiator, parties.initiator_kms, keyring, now);
  if (!from) return from.error();
  const auto to = under_kms(responder, parties.responder_kms, keyring, now);
  if (!to) return to.error();
  const auto to_uid = to->kms->uid(parties.responder, to->period_number);
  const auto recipient = keyring.recipient(*to->kms, to_uid);
  const auto data = recipient ? recipient->encapsulate(key.secret) : recipient.error();
  if (!data) return data.error();

  return Message{
      .csb_id = key.csb_id,
      .payloads = {*timestamp,
                   {Kind::rand, {}, key.rand},
                   parties.hidden ? idr(initiator.hidden, from->kms->uid(parties.initiator, from->period_number))
                                  : idr(initiator.clear, parties.initiator),
                   parties.hidden ? idr(responder.hidden, to_uid) : idr(responder.clear, parties.responder),
                   idr(initiator.kms, from->kms->uri),
                   idr(responder.kms, to->kms->uri),
                   {Kind::policy, {}, std::string(gcm_policy)},
                   {Kind::sakke, {parameter_set, uid_scheme}, *data}}};
}

Result<Message> sign(Message message, const Keyring& keyring, Random& random) {
  const auto signer = party_of(message, initiator, keyring);
  if (!signer) return signer.error();
  const auto user = keys_of(*signer, keyring);
  const auto pair = user ? Keyring::signing_key(**user) : user.error();
  if (!pair) return pair.error();
  message.signature.resize(eccsi::signature_size);
  message.signature = eccsi::sign(signer->kms->kpak, signer->uid, **pair, message.signed_part(), random);
  return message;
}

Result<Message> seal(const Key& key, const Parties& parties, const Keyring& keyring, WallTime now, Random& random) {
  auto message = wrap(key, parties, keyring, now);
  return message ? sign(std::move(*message), keyring, random) : message;
}

Result<Opened> open(const Message& message, const Keyring& keyring) {
  if (auto failure = check_algorithms(message)) return *failure;
  const auto from = party_of(message, initiator, keyring);
  if (!from) return from.error();
  const auto to = party_of(message, responder, keyring);
  if (!to) return to.error();
  if (machines::step(req::rfc6509_2_2_2::verify)) {
    if (auto failure = verify(message, *from)) return *failure;
  }
  const auto user = keys_of(*to, keyring);
  const auto receiver = user ? keyring.receiver_key(**user) : user.error();
  const auto secret = receiver ? receiver->decapsulate(message.find(Kind::sakke)->value) : receiver.error();
  if (!secret) return secret.error();
  return Opened{{*secret, message.csb_id, message.find(Kind::rand)->value}, *from, *to, *message.time()};
}

}  // namespace mayday::mikey
