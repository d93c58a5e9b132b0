#include "mayday/reference/mikey/keyring.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::mikey {
namespace {

// Each may come to hold a table of about 400 KiB.
constexpr std::size_t max_recipients = 64;

constexpr auto* uid_as_text = "; it is valid for the UID as hexadecimal text, a known deviation from the raw 32 octets";

Kms read_kms(const Json& json) {
  Kms kms{Domain::read(json), read_octets(json["kpak"], 65)};
  if (const auto failure = eccsi::check_public_key(kms.kpak)) json["kpak"].complain(failure->message);
  if (const auto z = sakke::PublicKey::parse(read_octets(json["z"], 257))) {
    kms.z = *z;
  } else {
    json["z"].complain(z.error().message);
  }
  return kms;
}

Error about(const UserKeys& user, std::string_view what) {
  return {fmt::format("{}: the keys of {}: {}", user.place, printable(user.uri), what)};
}

}  // namespace

// Other tools write such files, so members that mean nothing here are passed over.
Result<std::shared_ptr<const Keyring>> Keyring::read(const Json& json) {
  const auto keyring = std::make_shared<Keyring>();
  const auto entries = json["kms"].required().one_or_more();
  if (entries.empty()) json["kms"].complain("expected at least one KMS");
  for (const auto& entry : entries) {
    if (keyring->find_kms(entry["uri"].string()) != nullptr) entry["uri"].complain("this KMS is listed twice");
    keyring->kms_.push_back(read_kms(entry));
  }
  for (const auto& entry : json["users"].items()) {
    if (!json.failure()) keyring->read_user(entry, entries);
  }
  if (auto failure = json.failure()) return *failure;
  return std::shared_ptr<const Keyring>(keyring);
}

void Keyring::read_user(const Json& json, const std::vector<Json>& kms_entries) {
  const auto* const kms = find_kms(json["kms"].string(kms_.front().uri));
  if (kms == nullptr) {
    json["kms"].complain("this KMS is not listed under \"kms\"");
    return;
  }
  const auto shared_number = kms_entries[kms - kms_.data()]["period_no"];
  const auto number = json["period_no"] || !shared_number ? json["period_no"] : shared_number;
  UserKeys user{.uri = read_uri(json["uri"]),
                .kms = kms,
                .period_number = number.integer(0, (std::int64_t{1} << 40) / kms->period),
                .place = json.place()};
  user.uid = kms->uid(user.uri, user.period_number);
  if (json["uid"] && read_octets(json["uid"], 32) != user.uid)
    json["uid"].complain("the user's URI, the KMS and the key period give another UID: " + to_hex(user.uid));
  if (find_user(*kms, user.uid) != nullptr) json.complain("this user is listed twice for one KMS and key period");
  if (json["rsk"]) user.rsk = octets::Secret(read_octets(json["rsk"], 257));
  if (json["ssk"] || json["pvt"])
    user.signing = {octets::Secret(read_octets(json["ssk"])), read_octets(json["pvt"], 65)};
  users_.push_back(std::move(user));
}

const Kms* Keyring::find_kms(std::string_view uri) const {
  const auto found = std::ranges::find(kms_, uri, &Kms::uri);
  return found == kms_.end() ? nullptr : &*found;
}

const UserKeys* Keyring::find_user(const Kms& kms, std::string_view uid) const {
  const auto found = std::ranges::find_if(users_, [&](auto& user) { return user.kms == &kms && user.uid == uid; });
  return found == users_.end() ? nullptr : &*found;
}

const UserKeys* Keyring::find_user(const Kms& kms, std::string_view uri, WallTime time) const {
  const auto number = kms.period_at(time);
  return number ? find_user(kms, kms.uid(uri, *number)) : nullptr;
}

Result<sakke::Recipient> Keyring::recipient(const Kms& kms, const std::string& uid) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = recipients_.find(uid); known != recipients_.end()) return known->second;
  auto made = sakke::Recipient::make(kms.z, uid);
  if (recipients_.size() == max_recipients) recipients_.erase(recipients_.begin());
  if (made) recipients_.emplace(uid, *made);
  return made;
}

Result<sakke::ReceiverKey> Keyring::receiver_key(const UserKeys& user) const {
  if (user.rsk.empty()) return about(user, "there is no RSK");
  const auto owner = recipient(*user.kms, user.uid);
  if (!owner) return about(user, owner.error().message);
  const std::scoped_lock lock(mutex_);
  if (const auto known = receiver_keys_.find(&user); known != receiver_keys_.end()) return known->second;
  const auto key = sakke::ReceiverKey::parse(*owner, user.rsk);
  if (!key) return about(user, key.error().message);
  if (key->is_valid()) return receiver_keys_.emplace(&user, *key).first->second;
  const auto as_text = sakke::Recipient::make(user.kms->z, to_hex(user.uid));
  const bool deviates = as_text && sakke::ReceiverKey::parse(*as_text, user.rsk)->is_valid();
  return about(user,
               fmt::format("the RSK was not made for this identifier by this KMS{}", deviates ? uid_as_text : ""));
}

Result<const eccsi::KeyPair*> Keyring::signing_key(const UserKeys& user) {
  if (user.signing.ssk.empty()) return about(user, "there is no SSK");
  const auto failure = eccsi::validate(user.kms->kpak, user.uid, user.signing);
  if (!failure) return &user.signing;
  const bool deviates = !eccsi::validate(user.kms->kpak, to_hex(user.uid), user.signing);
  return about(user, failure->message + (deviates ? uid_as_text : ""));
}

Failure Keyring::validate(const UserKeys& user) const {
  if (user.rsk.empty() && user.signing.ssk.empty()) return about(user, "there are none");
  if (!user.rsk.empty()) {
    if (const auto key = receiver_key(user); !key) return key.error();
  }
  if (user.signing.ssk.empty()) return {};
  const auto pair = signing_key(user);
  return pair ? Failure() : pair.error();
}

}  // namespace mayday::mikey
