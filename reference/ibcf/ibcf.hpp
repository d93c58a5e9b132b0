#pragma once

#include <memory>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

namespace mayday::ibcf {

/// The entry point of TS 24.229 5.10.3.2. It takes one stimulus, "release", with the session's "call_id".
Result<std::unique_ptr<Role>> make_ibcf(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::ibcf
