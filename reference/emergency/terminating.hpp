#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// The registration whose Path URI a request outside any dialog is routed to; null if there is none.
const Registration* addressee(const Node& node, const sip::Incoming& request);

/// Delivers such a request, a PSAP's callback for one, over the registration's flow (RFC 3327).
void handle_terminating(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction,
                        const Registration& registration);

/// The hop for a request to a UE. It is `flow` if the UE is tied to that; otherwise the Request-URI leads the way.
sip::Hop hop_to_ue(Node& node, sip::Message& request, const Flow& flow, bool by_flow);

}  // namespace mayday::emergency
