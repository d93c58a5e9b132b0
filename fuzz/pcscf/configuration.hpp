#pragma once

#include "mayday/reference/emergency/config.hpp"
#include "support/choices.hpp"

namespace mayday::fuzz {

/// One network, with any mix of policies, limits and readings.
emergency::Config choose_configuration(Choices& choices);

}  // namespace mayday::fuzz
