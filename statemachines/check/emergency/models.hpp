#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

inline constexpr Bound e_cscfs_bound{"e-cscfs", "the most E-CSCFs that are configured", 3, 8};

// One request through the P-CSCF, under each of TS 24.229 5.2.10.2 to 5.2.10.4.
std::unique_ptr<Model> unregistered_model(const Setup& setup);
std::unique_ptr<Model> emergency_registered_model(const Setup& setup);
std::unique_ptr<Model> registered_model(const Setup& setup);
/// A registered user's ordinary request, which meets only the plain proxy.
std::unique_ptr<Model> proxy_model(const Setup& setup);

/// One binding, through registrations, deregistrations and expiry.
std::unique_ptr<Model> registration_model(const Setup& setup);

}  // namespace mayday::machines::check
