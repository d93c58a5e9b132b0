#pragma once

#include "mayday/conformance/play/scene.hpp"

namespace mayday::conformance {

/// The message that a send step stands for, with its sender and flow; not yet parsed or sent.
Record compose(const Send& send, Scene& scene);

/// The same for a step that refers to `subject` without a label: the request to reply to, the response to acknowledge
/// or to send within the dialog of, or the request to follow.
Record compose(const Send& send, const Record& subject, Scene& scene);

/// The request, sent by a peer, that a response from the product answers; null if there is none.
const Record* request_of(const Record& response, Scene& scene);

}  // namespace mayday::conformance
