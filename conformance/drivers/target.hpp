#pragma once

#include "mayday/conformance/drivers/driver.hpp"
#include "mayday/conformance/vectors/library.hpp"

namespace mayday::conformance {

/// A product on the network, as docs/targets.md describes its file.
struct Target {
  Declaration declaration;
  Stage stage;  ///< Peers may still have port 0.
  std::vector<Transport> transports;
  Time max_wait{};
  std::string directory;  ///< Of the file; commands run there.
  std::string launch;
  std::string reconfigure;
  std::optional<Address> control;

  [[nodiscard]] const std::string& role() const { return declaration.roles.front(); }
};

Result<Target> read_target(const Json& json, const Library& library);

/// The scenario's profile as JSON text, with the addresses of `cast` and the target's timers in place of the default
/// ones.
std::string configuration_for(const Target& target, const Scenario& scenario, const Cast& cast);

}  // namespace mayday::conformance
