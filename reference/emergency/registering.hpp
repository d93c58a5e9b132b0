#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// Forwards a REGISTER, and learns from its 200 (TS 24.229 5.2.10.1; 5.2.2, second-hand).
void handle_register(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction);

}  // namespace mayday::emergency
