#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

/// One call through a P-CSCF, an S-CSCF and the AS, under TS 24.229 4.11.
std::unique_ptr<Model> authorisation_model(const Setup& setup);
/// One call from a signer, through a hostile transit, to a receiving network.
std::unique_ptr<Model> signed_priority_model(const Setup& setup);

}  // namespace mayday::machines::check
