#include "mayday/statemachines/relay/pc5_delivery.hpp"

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::pc5_delivery {
namespace {

using enum State;
using enum Event;
using enum Effect;
namespace clause = req::ts23779_5_3_1_2_3;

// TR 23.779 5.3.1.2.3 steps 5a and 5b, and the way back.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event            to         effects             guard   requirement
    Row<unicast,   On<packet>,      unicast,   Do<send_unicast>,   Always, req::ts23779_5_3_1_1::rtp>,
    Row<unicast,   On<wanted>,      offered,   Do<send_info>,      Always, clause::step_5a>,
    Row<offered,   On<packet>,      offered,   Do<send_unicast>,   Always, clause::step_5b_unicast>,
    Row<offered,   On<confirmed>,   multicast, Do<>,               Always, clause::step_5b_multicast>,
    Row<offered,   On<unconfirmed>, declined,  Do<>,               Always, clause::step_5b_unicast>,
    Row<offered,   On<unwanted>,    unicast,   Do<send_info>,      Always, clause::step_5_back>,
    Row<multicast, On<packet>,      multicast, Do<send_multicast>, Always, clause::step_5b_multicast>,
    Row<multicast, On<unwanted>,    unicast,   Do<send_info>,      Always, clause::step_5_back>,
    Row<declined,  On<packet>,      declined,  Do<send_unicast>,   Always, clause::step_5b_unicast>,
    Row<declined,  On<confirmed>,   multicast, Do<>,               Always, clause::step_5b_multicast>,
    Row<declined,  On<unwanted>,    unicast,   Do<send_info>,      Always, clause::step_5_back>>;
  // clang-format on

  // The relay says what it wants whenever the group changes, and the way back needs no answer. An INFO
  // that it passes on for the server repeats the offer.
  using ignored =
      Rows<Ignore<unicast, On<unwanted, confirmed, unconfirmed>>, Ignore<offered, On<wanted>>,
           Ignore<multicast, On<wanted, confirmed, unconfirmed>>, Ignore<declined, On<wanted, unconfirmed>>>;
};

}  // namespace

const Table& table() { return compile<Delivery, Definition>("pc5-delivery"); }

}  // namespace mayday::machines::pc5_delivery
