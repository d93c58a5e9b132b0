#pragma once

#include <memory>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

namespace mayday::priority {

// docs/priority.md describes each role and its configuration.
Result<std::unique_ptr<Role>> make_s_cscf(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_priority_as(const Json& config, const Surroundings& surroundings);
/// Its signatures take their nonces from OpenSSL's generator, and not from the seed.
Result<std::unique_ptr<Role>> make_signer(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_transit(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_verifier(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::priority
