#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mayday/reference/base/address.hpp"

namespace mayday::sip {

/// The success response to a STUN binding request (RFC 5389), which is what a keep-alive over UDP is (RFC 5626 4.4.2);
/// nothing for any other datagram.
std::optional<std::string> answer_stun(std::string_view datagram, const Address& source);

}  // namespace mayday::sip
