#pragma once

#include <set>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::fuzz {

/// What made a role send something.
struct Cause {
  const Input& input;
  const sip::Message* request;  ///< The input, if that is an initial request which was not damaged.
};

/// The model checker's properties of the areas priority and ibcf, judged on the wire under the shipped profiles.
class ProxyProperties {
 public:
  explicit ProxyProperties(std::string_view role) : role_(role) {}

  void check(const sip::Message& output, const Cause& cause);

 private:
  void check_verified(const sip::Message& request);
  void check_values(const sip::Message& request, const Cause& cause) const;

  std::string_view role_;
  std::set<std::pair<std::string, std::string>> verified_calls_;
};

bool is_initial_request(const sip::Message& message);

}  // namespace mayday::fuzz
