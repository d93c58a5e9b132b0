#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"

namespace mayday::machines::server {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace rfc = req::rfc3261_17_2_1;
namespace rfc6026 = req::rfc6026_7_1;

// RFC 3261 17.2.1 with RFC 6026 7.1. The trying timer is zero: unless the user answers the request on the spot, the
// 100 is the first response. Timer I is zero on a reliable transport, so that row ends at once.
struct InviteServer {
  // clang-format off
  using rows = Rows<
    //  from        event             to          effects                                                       guard               requirement
    Row<idle,       On<request>,      proceeding, Do<start_trying_timer, pass_up>,                              Always,             rfc::trying>,
    Row<proceeding, On<trying_timer>, proceeding, Do<send_trying>,                                              Always,             rfc::trying, req::ts24229_5_10_3_2::step_1>,
    Row<proceeding, On<request>,      proceeding, Do<resend_response>,                                          Always,             rfc::proceeding>,
    Row<proceeding, On<provisional>,  proceeding, Do<stop_timers, send_response>,                               Always,             rfc::proceeding>,
    Row<proceeding, On<success>,      accepted,   Do<stop_timers, send_response, start_timer_l>,                Always,             rfc6026::accepted>,
    Row<proceeding, On<failure>,      completed,  Do<stop_timers, send_response, start_timer_g, start_timer_h>, When<no(reliable)>, rfc::completed>,
    Row<proceeding, On<failure>,      completed,  Do<stop_timers, send_response, start_timer_h>,                When<reliable>,     rfc::completed>,
    Row<completed,  On<request>,      completed,  Do<resend_response>,                                          Always,             rfc::repeat>,
    Row<completed,  On<timer_g>,      completed,  Do<resend_response, double_timer_g>,                          Always,             rfc::completed>,
    Row<completed,  On<timer_h>,      terminated, Do<>,                                                         Always,             rfc::completed>,
    Row<completed,  On<ack>,          confirmed,  Do<stop_timers, start_timer_i>,                               When<no(reliable)>, rfc::confirmed>,
    Row<completed,  On<ack>,          terminated, Do<>,                                                         When<reliable>,     rfc::confirmed>,
    Row<confirmed,  On<timer_i>,      terminated, Do<>,                                                         Always,             rfc::confirmed>,
    Row<accepted,   On<success>,      accepted,   Do<send_response>,                                            Always,             rfc6026::accepted>,
    Row<accepted,   On<ack>,          accepted,   Do<pass_up>,                                                  Always,             rfc6026::accepted>,
    Row<accepted,   On<timer_l>,      terminated, Do<>,                                                         Always,             rfc6026::accepted>>;
  // clang-format on

  // Repeats are absorbed, and a 2xx may outlast the transaction.
  using ignored =
      Rows<Ignore<confirmed, On<request, ack>>, Ignore<accepted, On<request>>, Ignore<terminated, On<success>>>;
};

}  // namespace

const Table& invite_table() { return compile<Transaction, InviteServer>("invite-server"); }

}  // namespace mayday::machines::server
