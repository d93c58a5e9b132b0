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
namespace clause = req::ts24229_5_2_10_2;
namespace general = req::ts24229_5_2_10_1;
namespace proxy = req::rfc3261_16_7;

using NotServed = On<silence, redirect, unavailable>;

// TS 24.229 5.2.10.2: a request from an unregistered user.
struct Unregistered {
  // clang-format off
  using rows = Rows<
    //  from       event            to         effects                guard                                               requirement
    Row<idle,      On<request>,     ended,     Do<send_403>,          When<no(listed), no(ignore_ordinary)>,              clause::non_emergency, clause::identifiers>,
    Row<idle,      On<request>,     ended,     Do<ignore>,            When<no(listed), ignore_ordinary>,                  clause::non_emergency, clause::identifiers>,
    Row<idle,      On<request>,     forwarded, Do<forward_to_e_cscf>, When<listed>,                                       clause::inspect, clause::identifiers>,

    Row<forwarded, On<provisional>, forwarded, Do<pass_on>,           Always,                                             clause::responses>,
    Row<forwarded, On<success>,     answered,  Do<pass_on>,           Always,                                             clause::responses>,
    Row<forwarded, NotServed,       forwarded, Do<try_next_e_cscf>,   When<untried>,                                      clause::failover>,
    Row<forwarded, NotServed,       forwarded, Do<try_next_e_cscf>,   When<no(untried), go_round>,                        clause::exhaustion>,
    Row<forwarded, NotServed,       ended,     Do<send_380>,          When<no(untried), no(go_round), reject_at_end>,     clause::exhaustion>,
    Row<forwarded, NotServed,       ended,     Do<pass_on>,           When<no(untried), no(go_round), no(reject_at_end)>, clause::exhaustion>,
    Row<forwarded, On<error>,       ended,     Do<pass_on>,           Always,                                             proxy::final, general::failover_grounds>,
    Row<forwarded, On<cancel>,      cancelled, Do<pass_on>,           Always,                                             req::rfc3261_16_10::cancel>,

    Row<cancelled, On<provisional>, cancelled, Do<pass_on>,           Always,                                             clause::responses>,
    Row<cancelled, On<success>,     answered,  Do<pass_on>,           Always,                                             clause::responses>,
    Row<cancelled, NotServed,       ended,     Do<pass_on>,           Always,                                             general::cancel_ends_search>,
    Row<cancelled, On<error>,       ended,     Do<pass_on>,           Always,                                             proxy::final>,
    Row<answered,  On<success>,     answered,  Do<pass_on>,           Always,                                             clause::responses>>;
  // clang-format on

  // The clause has no rule for refused resources; a CANCEL may be repeated, or come too late.
  using ignored = Rows<Ignore<forwarded, On<bearer_refused>>, Ignore<cancelled, On<cancel, bearer_refused>>,
                       Ignore<answered, On<cancel, bearer_refused>>, Ignore<ended, On<cancel, bearer_refused>>>;
};

}  // namespace

const Table& unregistered_table() { return compile<RequestMachine, Unregistered>("unregistered"); }

}  // namespace mayday::machines::emergency
