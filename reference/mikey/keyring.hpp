#pragma once

#include <map>
#include <mutex>

#include "mayday/reference/crypto/eccsi.hpp"
#include "mayday/reference/crypto/sakke.hpp"
#include "mayday/reference/mikey/domain.hpp"

namespace mayday::mikey {

/// What everyone may know of a KMS.
struct Kms : Domain {
  std::string kpak;
  sakke::PublicKey z;
};

/// One user's secrets from one KMS for one key period. Either kind of key may be absent.
struct UserKeys {
  std::string uri;
  const Kms* kms;
  std::int64_t period_number;
  std::string uid;
  octets::Secret rsk;
  eccsi::KeyPair signing;
  std::string place;  ///< In the file.
};

/// The content of a key file. A key is validated before its first use, and keeps the tables that later uses earn it.
/// It is safe to use from several threads.
class Keyring {
 public:
  /// The format is in docs/first-to-answer.md.
  static Result<std::shared_ptr<const Keyring>> read(const Json& json);

  /// The first is the home KMS.
  [[nodiscard]] const std::vector<Kms>& kms() const { return kms_; }
  [[nodiscard]] const std::vector<UserKeys>& users() const { return users_; }
  [[nodiscard]] const Kms* find_kms(std::string_view uri) const;
  [[nodiscard]] const UserKeys* find_user(const Kms& kms, std::string_view uid) const;
  [[nodiscard]] const UserKeys* find_user(const Kms& kms, std::string_view uri, WallTime time) const;

  [[nodiscard]] Result<sakke::Recipient> recipient(const Kms& kms, const std::string& uid) const;
  [[nodiscard]] Result<sakke::ReceiverKey> receiver_key(const UserKeys& user) const;
  [[nodiscard]] static Result<const eccsi::KeyPair*> signing_key(const UserKeys& user);
  /// Those of the user's keys that are there (RFC 6507 5.1.2, RFC 6508 6.1.2).
  [[nodiscard]] Failure validate(const UserKeys& user) const;

 private:
  void read_user(const Json& json, const std::vector<Json>& kms_entries);

  std::vector<Kms> kms_;
  std::vector<UserKeys> users_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, sakke::Recipient> recipients_;  ///< By UID, which has the KMS in it.
  mutable std::map<const UserKeys*, sakke::ReceiverKey> receiver_keys_;
};

}  // namespace mayday::mikey
