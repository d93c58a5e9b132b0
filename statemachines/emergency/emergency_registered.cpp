#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/emergency/request.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::emergency {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts24229_5_2_10_3;
namespace general = req::ts24229_5_2_10_1;
namespace proxy = req::rfc3261_16_7;

using NotServed = On<silence, unavailable>;

// TS 24.229 5.2.10.3: a request over an emergency registration.
struct EmergencyRegistered {
  // clang-format off
  using rows = Rows<
    //  from       event            to         effects                 guard                                                                    requirement
    Row<idle,      On<request>,     ended,     Do<send_403>,           When<no(listed)>,                                                        clause::status_403>,
    Row<idle,      On<request>,     routing,   Do<>,                   When<listed>,                                                            clause::inspect>,
    Row<routing,   On<next>,        forwarded, Do<forward_via_s_cscf>, When<s_cscf_policy, attached_here>,                                      clause::step_1A_a>,
    Row<routing,   On<next>,        forwarded, Do<forward_to_e_cscf>,  When<s_cscf_policy, no(attached_here)>,                                  clause::step_1B_a>,
    Row<routing,   On<next>,        forwarded, Do<forward_to_e_cscf>,  When<no(s_cscf_policy)>,                                                 clause::step_1B_a>,

    Row<forwarded, On<provisional>, forwarded, Do<pass_on>,            Always,                                                                  proxy::provisional>,
    Row<forwarded, On<success>,     answered,  Do<pass_on>,            Always,                                                                  proxy::success>,
    Row<forwarded, NotServed,       forwarded, Do<try_next_e_cscf>,    When<untried, no(at_s_cscf)>,                                            clause::failover>,
    Row<forwarded, NotServed,       forwarded, Do<try_next_e_cscf>,    When<untried, at_s_cscf>,                                                clause::failover_s_cscf>,
    Row<forwarded, NotServed,       forwarded, Do<try_next_e_cscf>,    When<no(untried), go_round>,                                             clause::exhaustion>,
    Row<forwarded, NotServed,       ended,     Do<send_380>,           When<no(untried), no(go_round), reject_at_end>,                          clause::exhaustion>,
    Row<forwarded, NotServed,       ended,     Do<pass_on>,            When<no(untried), no(go_round), no(reject_at_end)>,                      clause::exhaustion>,
    Row<forwarded, On<redirect>,    ended,     Do<pass_on>,            When<no(redirect_fails_over)>,                                           clause::redirect>,
    Row<forwarded, On<redirect>,    forwarded, Do<try_next_e_cscf>,    When<redirect_fails_over, untried>,                                      clause::redirect>,
    Row<forwarded, On<redirect>,    forwarded, Do<try_next_e_cscf>,    When<redirect_fails_over, no(untried), go_round>,                        clause::exhaustion>,
    Row<forwarded, On<redirect>,    ended,     Do<send_380>,           When<redirect_fails_over, no(untried), no(go_round), reject_at_end>,     clause::exhaustion>,
    Row<forwarded, On<redirect>,    ended,     Do<pass_on>,            When<redirect_fails_over, no(untried), no(go_round), no(reject_at_end)>, clause::exhaustion>,
    Row<forwarded, On<error>,       ended,     Do<pass_on>,            Always,                                                                  proxy::final, general::failover_grounds>,
    Row<forwarded, On<cancel>,      cancelled, Do<pass_on>,            Always,                                                                  req::rfc3261_16_10::cancel>,

    Row<cancelled, On<provisional>, cancelled, Do<pass_on>,            Always,                                                                  proxy::provisional>,
    Row<cancelled, On<success>,     answered,  Do<pass_on>,            Always,                                                                  proxy::success>,
    Row<cancelled, NotServed,       ended,     Do<pass_on>,            Always,                                                                  general::cancel_ends_search>,
    Row<cancelled, On<redirect>,    ended,     Do<pass_on>,            Always,                                                                  general::cancel_ends_search>,
    Row<cancelled, On<error>,       ended,     Do<pass_on>,            Always,                                                                  proxy::final>,
    Row<answered,  On<success>,     answered,  Do<pass_on>,            Always,                                                                  proxy::success>>;
  // clang-format on

  // The clause has no rule for refused resources; a CANCEL may be repeated, or come too late.
  using ignored = Rows<Ignore<forwarded, On<bearer_refused>>, Ignore<cancelled, On<cancel, bearer_refused>>,
                       Ignore<answered, On<cancel, bearer_refused>>, Ignore<ended, On<cancel, bearer_refused>>>;
};

}  // namespace

const Table& emergency_registered_table() {
  return compile<RequestMachine, EmergencyRegistered>("emergency-registered");
}

}  // namespace mayday::machines::emergency
