#pragma once

#include <memory>

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/result.hpp"
#include "mayday/reference/crypto/octets.hpp"

// SAKKE (RFC 6508) with parameter set 1 (RFC 6509 A). It is not constant time: see docs/first-to-answer.md.
// The objects are cheap to copy, and safe to use from several threads.
namespace mayday::sakke {

using octets::Secret;

inline constexpr std::size_t ssv_size = 16;
inline constexpr std::size_t encapsulated_size = 273;

/// A KMS's public key Z.
class PublicKey {
 public:
  /// Takes only a point of order q.
  static Result<PublicKey> parse(std::string_view bytes);

 private:
  friend class Recipient;
  struct Data;
  std::shared_ptr<const Data> data_;
};

/// An identifier under a KMS. From its second use on, it has a table that makes it several times as fast.
class Recipient {
 public:
  /// Fails for the one identifier in q that can have no key.
  static Result<Recipient> make(const PublicKey& kms, std::string_view identifier);

  /// 6.2.1, for an SSV of ssv_size octets.
  [[nodiscard]] Result<std::string> encapsulate(const Secret& ssv) const;

 private:
  friend class ReceiverKey;
  struct Data;
  std::shared_ptr<Data> data_;
};

/// A receiver secret key, with its half of the pairing worked out.
class ReceiverKey {
 public:
  /// Takes only a point of order q.
  static Result<ReceiverKey> parse(const Recipient& owner, const Secret& rsk);

  /// 6.1.2: whether the KMS made it for this identifier.
  [[nodiscard]] bool is_valid() const;
  /// 6.2.2.
  [[nodiscard]] Result<Secret> decapsulate(std::string_view encapsulated) const;

 private:
  struct Data;
  std::shared_ptr<Data> data_;
};

// The KMS's side (6.1). A master secret is an integer from 2 to q - 1.
Secret make_master_secret(Random& random);
Result<std::string> public_key_of(const Secret& master);
Result<Secret> extract(const Secret& master, std::string_view identifier);

}  // namespace mayday::sakke
