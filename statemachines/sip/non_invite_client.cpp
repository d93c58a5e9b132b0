#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"

namespace mayday::machines::client {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace rfc = req::rfc3261_17_1_2_2;

// RFC 3261 17.1.2.2. Timer K is zero on a reliable transport, so those rows end at once.
struct NonInviteClient {
  // clang-format off
  using rows = Rows<
    //  from        event                 to          effects                                         guard               requirement
    Row<idle,       On<start>,            calling,    Do<send_request, start_timer_e, start_timer_f>, When<no(reliable)>, rfc::timer_e>,
    Row<idle,       On<start>,            calling,    Do<send_request, start_timer_f>,                When<reliable>,     rfc::timer_e>,
    Row<calling,    On<timer_e>,          calling,    Do<send_request, double_timer_e>,               Always,             rfc::timer_e>,
    Row<calling,    On<timer_f>,          terminated, Do<report_timeout>,                             Always,             rfc::timer_f>,
    Row<calling,    On<transport_error>,  terminated, Do<report_transport_error>,                     Always,             req::rfc3261_17_1_4::transport_error>,
    Row<calling,    On<provisional>,      proceeding, Do<pass_up>,                                    Always,             rfc::timer_e>,
    Row<calling,    On<success, failure>, completed,  Do<stop_timers, start_timer_k, pass_up>,        When<no(reliable)>, rfc::completed>,
    Row<calling,    On<success, failure>, terminated, Do<pass_up>,                                    When<reliable>,     rfc::completed>,
    Row<proceeding, On<timer_e>,          proceeding, Do<send_request, slow_timer_e>,                 Always,             rfc::timer_e>,
    Row<proceeding, On<timer_f>,          terminated, Do<report_timeout>,                             Always,             rfc::timer_f>,
    Row<proceeding, On<provisional>,      proceeding, Do<pass_up>,                                    Always,             rfc::timer_e>,
    Row<proceeding, On<success, failure>, completed,  Do<stop_timers, start_timer_k, pass_up>,        When<no(reliable)>, rfc::completed>,
    Row<proceeding, On<success, failure>, terminated, Do<pass_up>,                                    When<reliable>,     rfc::completed>,
    Row<completed,  On<timer_k>,          terminated, Do<>,                                           Always,             rfc::completed>>;
  // clang-format on

  // Responses that are repeated or were overtaken, and an error for a request that did get through.
  using ignored = Rows<Ignore<proceeding, On<transport_error>>,
                       Ignore<completed, On<provisional, success, failure, transport_error>>>;
};

}  // namespace

const Table& non_invite_table() { return compile<Transaction, NonInviteClient>("non-invite-client"); }

}  // namespace mayday::machines::client
