#pragma once

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/spec/catalogue.hpp"

namespace mayday::priority {

/// The values that a user's identities may use, as the reg event package tells them (TS 24.229 4.11 way 1; the element
/// is that of 7.10.3, second-hand).
class Subscription {
 public:
  /// Takes a reginfo document (RFC 3680 5). One that does not parse, or is older than the last, changes nothing.
  void learn(std::string_view document);

  /// Whether one of these identities, each a URI or a name-addr, may use an understood value.
  [[nodiscard]] bool allows(const std::vector<std::string>& identities, const std::string& value, const Scheme& scheme,
                            const spec::Readings& readings) const;

 private:
  std::vector<std::pair<std::string, Values>> by_identity_;
  std::optional<std::uint64_t> version_;
};

}  // namespace mayday::priority
