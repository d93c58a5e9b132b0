#pragma once

#include "mayday/reference/mikey/key.hpp"
#include "mayday/reference/mikey/keyring.hpp"

// Sending a key to a user, and taking one: RFC 6509 2.2 with the identifiers of TS 33.180.
namespace mayday::mikey {

struct Parties {
  std::string initiator;
  std::string responder;
  std::string initiator_kms;  ///< Empty for the home KMS.
  std::string responder_kms;
  bool hidden = false;  ///< The message has the users' UIDs in place of their URIs.
};

/// The I_MESSAGE, yet to be signed.
Result<Message> wrap(const Key& key, const Parties& parties, const Keyring& keyring, WallTime now);
/// Signs as the initiator that the message names.
Result<Message> sign(Message message, const Keyring& keyring, Random& random);
/// Both of them.
Result<Message> seal(const Key& key, const Parties& parties, const Keyring& keyring, WallTime now, Random& random);

/// One side of a message, as far as a keyring knows it. It points into the keyring.
struct Party {
  const Kms* kms;
  std::int64_t period_number;
  std::string uid;
  std::string uri;  ///< Empty if it is hidden, and no user of the keyring has the UID.

  [[nodiscard]] bool is(std::string_view user) const { return kms->uid(user, period_number) == uid; }
};

struct Opened {
  Key key;
  Party initiator;
  Party responder;
  WallTime time;
};

/// The KMS URI that the message has in this role; the home KMS's if it has none.
std::string kms_named(const Message& message, IdRole role, const Keyring& keyring);

/// Verifies the signature and takes the key out, with the keys of the period in which the timestamp lies. Whether the
/// message is fresh, and from and to the right users, is for the caller to judge. Where the signature fails only
/// through a known deviation, the error says which.
Result<Opened> open(const Message& message, const Keyring& keyring);

}  // namespace mayday::mikey
