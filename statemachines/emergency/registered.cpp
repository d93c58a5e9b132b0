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
namespace clause = req::ts24229_5_2_10_4;
namespace general = req::ts24229_5_2_10_1;
namespace proxy = req::rfc3261_16_7;

using NotServed = On<silence, unavailable>;

// TS 24.229 5.2.10.4: a request over an ordinary registration. "dialled" means that the Request-URI from the UE was
// no service URN, so the UE may not know that this is an emergency call.
struct Registered {
  // clang-format off
  using rows = Rows<
    //  from        event               to          effects                      guard                                                   requirement
    Row<idle,       On<request>,        ended,      Do<treat_as_ordinary>,       When<private_traffic, no(detect_private)>,              clause::private_>,
    Row<idle,       On<request>,        inspecting, Do<>,                        When<private_traffic, detect_private>,                  clause::private_>,
    Row<idle,       On<request>,        inspecting, Do<>,                        When<no(private_traffic)>,                              clause::inspect>,
    Row<inspecting, On<next>,           ended,      Do<treat_as_ordinary>,       When<no(listed)>,                                       clause::non_emergency>,
    Row<inspecting, On<next>,           locating,   Do<>,                        When<listed>,                                           clause::inspect, clause::non_emergency>,
    Row<locating,   On<next>,           ended,      Do<send_380>,                When<roaming_at_home>,                                  clause::step_0A_a_roaming>,
    Row<locating,   On<next>,           ended,      Do<send_380>,                When<no(roaming_at_home), cs_media, cs_media_wins>,     clause::step_0A_a_cs_media>,
    Row<locating,   On<next>,           policy,     Do<>,                        When<no(roaming_at_home), cs_media, no(cs_media_wins)>, clause::step_0A_b_II>,
    Row<locating,   On<next>,           policy,     Do<>,                        When<no(roaming_at_home), no(cs_media)>,                clause::step_0A>,
    Row<policy,     On<next>,           ended,      Do<send_380>,                When<policy_rejects>,                                   clause::step_0A_b_I>,
    Row<policy,     On<next>,           routing,    Do<>,                        When<no(policy_rejects)>,                               clause::step_0A_b_II>,
    Row<routing,    On<next>,           forwarded,  Do<forward_via_s_cscf>,      When<s_cscf_policy, attached_here>,                     clause::step_1A_a>,
    Row<routing,    On<next>,           forwarded,  Do<forward_to_e_cscf>,       When<s_cscf_policy, no(attached_here)>,                 clause::step_1B_a>,
    Row<routing,    On<next>,           forwarded,  Do<forward_to_e_cscf>,       When<no(s_cscf_policy)>,                                clause::step_1B_a>,

    Row<forwarded,  On<provisional>,    forwarded,  Do<pass_on>,                 Always,                                                 proxy::provisional>,
    Row<forwarded,  On<success>,        answered,   Do<pass_on>,                 Always,                                                 proxy::success>,
    Row<forwarded,  NotServed,          forwarded,  Do<try_next_e_cscf>,         When<untried, no(at_s_cscf)>,                           clause::failover>,
    Row<forwarded,  NotServed,          forwarded,  Do<try_next_e_cscf>,         When<untried, at_s_cscf>,                               clause::failover_s_cscf>,
    Row<forwarded,  NotServed,          ended,      Do<send_380>,                When<no(untried)>,                                      clause::all_tried>,
    Row<forwarded,  On<redirect>,       forwarded,  Do<try_next_e_cscf>,         When<untried, redirect_fails_over>,                     clause::redirect>,
    Row<forwarded,  On<redirect>,       ended,      Do<pass_on>,                 When<untried, no(redirect_fails_over)>,                 clause::redirect>,
    Row<forwarded,  On<redirect>,       ended,      Do<send_380>,                When<no(untried)>,                                      clause::all_tried>,
    Row<forwarded,  On<error>,          ended,      Do<send_380>,                When<dialled>,                                          clause::error>,
    Row<forwarded,  On<error>,          ended,      Do<pass_on>,                 When<no(dialled)>,                                      proxy::final, general::failover_grounds>,
    Row<forwarded,  On<bearer_refused>, withdrawn,  Do<cancel_branch, send_380>, When<dialled>,                                          clause::bearer_cancel, clause::bearer_reject>,
    Row<forwarded,  On<bearer_refused>, forwarded,  Do<>,                        When<no(dialled)>,                                      clause::bearer_urn>,
    Row<forwarded,  On<cancel>,         cancelled,  Do<pass_on>,                 Always,                                                 req::rfc3261_16_10::cancel>,

    Row<cancelled,  On<provisional>,    cancelled,  Do<pass_on>,                 Always,                                                 proxy::provisional>,
    Row<cancelled,  On<success>,        answered,   Do<pass_on>,                 Always,                                                 proxy::success>,
    Row<cancelled,  NotServed,          ended,      Do<pass_on>,                 Always,                                                 general::cancel_ends_search>,
    Row<cancelled,  On<redirect>,       ended,      Do<pass_on>,                 Always,                                                 general::cancel_ends_search>,
    Row<cancelled,  On<error>,          ended,      Do<send_380>,                When<dialled, reject_after_cancel>,                     clause::after_cancel>,
    Row<cancelled,  On<error>,          ended,      Do<pass_on>,                 When<dialled, no(reject_after_cancel)>,                 clause::after_cancel>,
    Row<cancelled,  On<error>,          ended,      Do<pass_on>,                 When<no(dialled)>,                                      proxy::final>,
    Row<withdrawn,  On<success>,        withdrawn,  Do<release_answer>,          When<release_late>,                                     clause::late_answer>,
    Row<withdrawn,  On<success>,        withdrawn,  Do<forward_late_answer>,     When<no(release_late)>,                                 clause::late_answer>,
    Row<answered,   On<success>,        answered,   Do<pass_on>,                 Always,                                                 proxy::success>>;
  // clang-format on

  // Once the outcome is settled, neither the caller nor the IP-CAN can change it, and after the 380 only an answer
  // matters.
  using ignored =
      Rows<Ignore<cancelled, On<cancel, bearer_refused>>, Ignore<answered, On<cancel, bearer_refused>>,
           Ignore<ended, On<cancel, bearer_refused>>,
           Ignore<withdrawn, On<provisional, redirect, unavailable, error, silence, cancel, bearer_refused>>>;
};

}  // namespace

const Table& registered_table() { return compile<RequestMachine, Registered>("registered"); }

}  // namespace mayday::machines::emergency
