#pragma once

#include <boost/json/object.hpp>

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/mikey/domain.hpp"

namespace mayday::mikey {

/// A KMS for tests: it gives keys to whoever asks, and its secrets lie in a plain file.
struct TestKms {
  Domain domain;
  octets::Secret sakke_secret;
  octets::Secret ksak;

  static TestKms create(Domain domain, Random& random);
  static Result<TestKms> read(const Json& json);
  /// What read() takes, secrets included.
  [[nodiscard]] boost::json::object to_json() const;

  /// An entry for "kms" in a key file.
  [[nodiscard]] boost::json::object certificate() const;
  /// An entry for "users".
  [[nodiscard]] Result<boost::json::object> issue(std::string_view user, std::int64_t period_number,
                                                  Random& random) const;
};

}  // namespace mayday::mikey
