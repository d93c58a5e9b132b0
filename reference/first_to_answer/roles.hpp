#pragma once

#include <memory>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

// First-to-answer calls (TS 33.180 7.2.4). docs/first-to-answer.md has the configuration, stimuli and indications.
namespace mayday::mcptt {

Result<std::unique_ptr<Role>> make_server(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_client(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::mcptt
