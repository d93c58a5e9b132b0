#include "mayday/statemachines/check/test/faults.hpp"

namespace mayday::machines::check {
namespace {

const std::vector<Fault> of_selection{
    {"at-most-one-connected", "mcptt-server/connected+answer/drop"},
    {"others-are-released", "call-leg/ringing+release/drop"},
    {"every-party-ends", "mcptt-client/ringing+timeout/redirect"},
    {"no-media-before-key", "pck/idle+answering[!encrypted]/negate"},
};

// Only here can the server put a key of its own in place of the user's.
const std::vector<Fault> of_key_exchange{
    {"same-pck", "pck/awaiting+offer[!wrong_kms,usable]/negate"},
    {"pck-stays-with-the-two", "pck/awaiting+offer[!wrong_kms,usable]/negate"},
    {"pck-stays-with-the-two", "pck/idle+answered[encrypted,!caller_keys,!wrong_kms,usable]/negate"},
};

const FaultsOf selection("selection", of_selection);
const FaultsOf key_exchange("key-exchange", of_key_exchange);

}  // namespace
}  // namespace mayday::machines::check
