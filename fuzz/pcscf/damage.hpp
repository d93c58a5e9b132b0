#pragma once

#include "mayday/reference/sip/message.hpp"
#include "support/choices.hpp"

namespace mayday::fuzz {

/// The bytes of a message with one change, which may or may not leave it well-formed.
std::string damaged(sip::Message message, Choices& choices);

}  // namespace mayday::fuzz
