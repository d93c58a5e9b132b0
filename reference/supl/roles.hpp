#pragma once

#include <memory>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

// The roles of docs/supl.md. TLS takes its randomness from OpenSSL, and not from the seed.
namespace mayday::supl {

Result<std::unique_ptr<Role>> make_set(const Json& config, const Surroundings& surroundings);
/// With a resolver in place of the configuration's "hosts". It gives the addresses of an FQDN, each with its port.
Result<std::unique_ptr<Role>> make_set_with(const Json& config, const Surroundings& surroundings,
                                            std::function<std::vector<Address>(std::string_view fqdn)> resolve);
Result<std::unique_ptr<Role>> make_e_slp(const Json& config, const Surroundings& surroundings);
Result<std::unique_ptr<Role>> make_bsf(const Json& config, const Surroundings& surroundings);

}  // namespace mayday::supl
