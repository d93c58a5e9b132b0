#include "mayday/statemachines/relay/uu_delivery.hpp"

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::uu_delivery {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts23779_5_3_1_2_3;

// TR 23.779 5.3.1.2.3 steps 4 and 6d to 6g, and the way back.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from     event            to       effects           guard             requirement
    Row<outside, On<invite>,      outside, Do<refuse>,       When<no(member)>, clause::step_4_member>,
    Row<outside, On<invite>,      unicast, Do<admit>,        When<member>,     clause::step_4>,
    Row<unicast, On<packet>,      unicast, Do<send_unicast>, Always,           clause::step_4>,
    Row<unicast, On<tuned>,       keying,  Do<send_key>,     Always,           clause::step_6d, req::ts23779_5_3_1_2_2::step_9>,
    Row<keying,  On<packet>,      keying,  Do<send_unicast>, Always,           clause::step_6d_unicast>,
    Row<keying,  On<confirmed>,   embms,   Do<>,             Always,           clause::step_6d_unicast>,
    Row<keying,  On<unconfirmed>, unicast, Do<>,             Always,           clause::step_6d_unicast>,
    Row<keying,  On<bearer_ends>, unicast, Do<send_end>,     Always,           clause::step_6_back>,
    Row<embms,   On<bearer_ends>, unicast, Do<send_end>,     Always,           clause::step_6_back>>;
  // clang-format on

  // The bearer carries the packets for those who have its key.
  using ignored = Rows<Ignore<embms, On<packet, tuned>>, Ignore<keying, On<tuned>>, Ignore<unicast, On<bearer_ends>>>;
};

}  // namespace

const Table& table() { return compile<Delivery, Definition>("uu-delivery"); }

}  // namespace mayday::machines::uu_delivery
