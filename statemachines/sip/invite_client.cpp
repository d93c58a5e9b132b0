#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"

namespace mayday::machines::client {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace rfc = req::rfc3261_17_1_1_2;
namespace rfc6026 = req::rfc6026_7_2;

// RFC 3261 17.1.1.2 with RFC 6026 7.2. Timer D is zero on a reliable transport, so those rows end at once.
struct InviteClient {
  // clang-format off
  using rows = Rows<
    //  from        event                to          effects                                            guard               requirement
    Row<idle,       On<start>,           calling,    Do<send_request, start_timer_a, start_timer_b>,    When<no(reliable)>, rfc::timer_a>,
    Row<idle,       On<start>,           calling,    Do<send_request, start_timer_b>,                   When<reliable>,     rfc::no_needless_repeat>,
    Row<calling,    On<timer_a>,         calling,    Do<send_request, double_timer_a>,                  Always,             rfc::timer_a>,
    Row<calling,    On<timer_b>,         terminated, Do<report_timeout>,                                Always,             rfc::timer_b, req::rfc6026_7_3::stray>,
    Row<calling,    On<transport_error>, terminated, Do<report_transport_error>,                        Always,             req::rfc3261_17_1_4::transport_error>,
    Row<calling,    On<provisional>,     proceeding, Do<stop_timers, pass_up>,                          Always,             rfc::proceeding, rfc::no_needless_repeat>,
    Row<calling,    On<success>,         accepted,   Do<stop_timers, start_timer_m, pass_up>,           Always,             rfc6026::accepted>,
    Row<calling,    On<failure>,         completed,  Do<stop_timers, start_timer_d, send_ack, pass_up>, When<no(reliable)>, rfc::completed>,
    Row<calling,    On<failure>,         terminated, Do<send_ack, pass_up>,                             When<reliable>,     rfc::completed>,
    Row<proceeding, On<provisional>,     proceeding, Do<pass_up>,                                       Always,             rfc::proceeding>,
    Row<proceeding, On<success>,         accepted,   Do<start_timer_m, pass_up>,                        Always,             rfc6026::accepted>,
    Row<proceeding, On<failure>,         completed,  Do<start_timer_d, send_ack, pass_up>,              When<no(reliable)>, rfc::completed>,
    Row<proceeding, On<failure>,         terminated, Do<send_ack, pass_up>,                             When<reliable>,     rfc::completed>,
    Row<proceeding, On<abandon>,         terminated, Do<>,                                              Always,             req::rfc3261_9_1::give_up>,
    Row<completed,  On<failure>,         completed,  Do<send_ack>,                                      Always,             rfc::completed>,
    Row<completed,  On<timer_d>,         terminated, Do<>,                                              Always,             rfc::completed>,
    Row<accepted,   On<success>,         accepted,   Do<pass_up>,                                       Always,             rfc6026::accepted>,
    Row<accepted,   On<timer_m>,         terminated, Do<>,                                              Always,             rfc6026::accepted, req::rfc6026_7_3::stray>>;
  // clang-format on

  // Responses that were overtaken, and an error for a request that did get through.
  using ignored = Rows<Ignore<proceeding, On<transport_error>>, Ignore<completed, On<provisional, transport_error>>,
                       Ignore<accepted, On<provisional, transport_error>>>;
};

}  // namespace

const Table& invite_table() { return compile<Transaction, InviteClient>("invite-client"); }

}  // namespace mayday::machines::client
