#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

/// One user's registering with Digest AKA, against a network that may be false.
std::unique_ptr<Model> registrant_model(const Setup& setup);
/// Three Remote UEs in two groups, their ALG relay and the server.
std::unique_ptr<Model> relay_model(const Setup& setup);

}  // namespace mayday::machines::check
