#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// Whether a request with a To tag belongs to a dialog that the P-CSCF holds.
bool is_in_known_dialog(Node& node, const sip::Incoming& request);

/// Whether a BYE belongs to such a dialog, and that has one left to spend beyond the cap on transactions.
bool spend_bye_of_dialog(Node& node, const sip::Incoming& bye);

/// Forwards a request within a dialog, in either direction, or answers it with 481.
void handle_in_dialog(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction);

/// Forwards the ACK of a 2xx, or drops it.
void handle_ack(Node& node, const sip::Incoming& ack);

}  // namespace mayday::emergency
