#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"

namespace mayday::machines::server {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace rfc = req::rfc3261_17_2_2;

// RFC 3261 17.2.2 with RFC 4320, which leaves 100 as the only provisional response and lets a transaction end without
// a final one. An abandoned transaction stays for Timer J, so that a late repeat is not taken for a new request,
// and still owes its 100.
struct NonInviteServer {
  // clang-format off
  using rows = Rows<
    //  from        event                 to          effects                                        guard               requirement
    Row<idle,       On<request>,          trying,     Do<start_trying_timer, pass_up>,               Always,             rfc::pending>,
    Row<trying,     On<trying_timer>,     proceeding, Do<send_trying>,                               Always,             req::rfc4320_4_1::provisional>,
    Row<trying,     On<success, failure>, completed,  Do<stop_timers, send_response, start_timer_j>, When<no(reliable)>, rfc::completed>,
    Row<trying,     On<success, failure>, terminated, Do<send_response>,                             When<reliable>,     rfc::completed>,
    Row<trying,     On<abandon>,          completed,  Do<start_timer_j>,                             Always,             req::rfc4320_4_2::no_408>,
    Row<proceeding, On<request>,          proceeding, Do<resend_response>,                           Always,             rfc::pending>,
    Row<proceeding, On<success, failure>, completed,  Do<send_response, start_timer_j>,              When<no(reliable)>, rfc::completed>,
    Row<proceeding, On<success, failure>, terminated, Do<send_response>,                             When<reliable>,     rfc::completed>,
    Row<proceeding, On<abandon>,          completed,  Do<start_timer_j>,                             Always,             req::rfc4320_4_2::no_408>,
    Row<completed,  On<request>,          completed,  Do<resend_response>,                           Always,             rfc::completed>,
    Row<completed,  On<trying_timer>,     completed,  Do<send_trying>,                               Always,             req::rfc4320_4_1::provisional>,
    Row<completed,  On<timer_j>,          terminated, Do<>,                                          Always,             rfc::completed>>;
  // clang-format on

  // There is no response to repeat yet.
  using ignored = Rows<Ignore<trying, On<request>>>;
};

}  // namespace

const Table& non_invite_table() { return compile<Transaction, NonInviteServer>("non-invite-server"); }

}  // namespace mayday::machines::server
