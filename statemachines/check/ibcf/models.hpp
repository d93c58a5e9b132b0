#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

/// One request through the IBCF, up to its final response.
std::unique_ptr<Model> ibcf_model(const Setup& setup);
/// One session at the IBCF, through refreshes, expiry and release.
std::unique_ptr<Model> ibcf_session_model(const Setup& setup);

}  // namespace mayday::machines::check
