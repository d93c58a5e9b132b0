#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

// TS 24.229 4.11 at the P-CSCF. Without "priority" in the configuration, only Priority-Verstat is touched.

/// Edits a UE's initial request, or answers it and returns false. `dialog` is what each dialog of it will start as.
bool authorise_priority(const Node& node, sip::Message& request, sip::ServerTransaction& transaction, Dialog& dialog);

/// Edits any other message from a UE.
void screen_priority(const Node& node, sip::Message& message, Dialog& dialog);

}  // namespace mayday::emergency
