#pragma once

#include <memory>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

namespace mayday::relay {

// TR 23.779 5.3.1. docs/relay.md has the configuration, stimuli and indications of each role.
Result<std::unique_ptr<Role>> make_relay(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_remote_ue(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_group_server(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::relay
