#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/check/test/faults.hpp"

namespace mayday::machines::check {
namespace {

const FaultsOf registrant("registrant",
                          {{"mutual-authentication", "registrant/trying+challenge[authentic,fresh]/negate"},
                           {"answers-only-fresh", "registrant/trying+challenge[authentic,fresh]/negate"},
                           {"accepted-is-registered", "registrant/answering+accepted/drop"}});

const FaultsOf relay("relay", {{"no-traffic-before-registration", "relay-remote/linked+invite/redirect"},
                               {"no-wrong-ue", "ue-listening/multicast+multicast_packet[own_id]/negate"},
                               {"no-msk-at-the-relay", "uu-delivery/outside+invite[member]/negate"},
                               {"every-member-hears", "", reading::after_info::multicast_only}});

}  // namespace
}  // namespace mayday::machines::check
