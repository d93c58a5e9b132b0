#pragma once

#include <memory>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

inline constexpr Bound invitees_bound{"invitees", "the users that a first-to-answer call invites", 3, 4};

/// One call in each design, with everything that can be wrong with its request or its keys.
std::unique_ptr<Model> key_exchange_model(const Setup& setup);
/// One call with good keys in the design of the reading, to as many users as the bound says.
std::unique_ptr<Model> selection_model(const Setup& setup);

}  // namespace mayday::machines::check
