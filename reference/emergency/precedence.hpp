#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// How a request ranks for a transaction, before any procedure has judged it: by its dialog, or by what it claims.
sip::Precedence apparent_precedence(Node& node, const sip::Incoming& request);

/// How an initial request ranks for a dialog, as the procedures have left it.
sip::Precedence proven_precedence(const Config& config, const sip::Message& forwarded, bool from_ue, bool emergency);

}  // namespace mayday::emergency
