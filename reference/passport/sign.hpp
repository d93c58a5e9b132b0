#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "mayday/reference/passport/credentials.hpp"
#include "mayday/reference/passport/refusal.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::passport {

struct SignOptions {
  std::string x5u;
  /// Signs the r-values of these namespaces only; all of them if empty.
  std::vector<std::string> namespaces;
  /// How far a Date in the request may be from now.
  std::chrono::seconds freshness{60};
  /// Takes the originator from P-Asserted-Identity, where there is one, in place of From (RFC 8224 8).
  bool asserted_identity = false;
};

/// The request with one more Identity field, and a Date if it had none (RFC 8224 6.1, RFC 8443 4.1). Whether the caller
/// is entitled to the priority has to be settled before.
[[nodiscard]] Outcome<sip::Message> sign(const sip::Message& request, const PrivateKey& key,
                                         std::chrono::sys_seconds now, const SignOptions& options);

}  // namespace mayday::passport
