#include "mayday/statemachines/priority/signing.hpp"

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::signing {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace flow = req::mps_x_1_3;
namespace service = req::rfc8224_6_1;

// Steps 2 and 3 of the MPS service flow, with RFC 8224 6.1.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from        event        to          effects                     guard                                      requirement
    Row<idle,       On<request>, ended,      Do<forward>,                When<no(marked)>,                          req::rfc8443_7_1::invite_only>,
    Row<idle,       On<request>, ended,      Do<report, strip, forward>, When<marked, no(vouched)>,                 flow::step_2_authorised>,
    Row<idle,       On<request>, ended,      Do<report, strip, forward>, When<marked, vouched, no(permitted)>,      flow::step_2_destination>,
    Row<idle,       On<request>, authorised, Do<>,                       When<marked, vouched, permitted>,          flow::step_2_authorised>,
    Row<authorised, On<next>,    ended,      Do<report, forward>,        When<no(signable)>,                        service::authority>,
    Row<authorised, On<next>,    ended,      Do<report, send_403>,       When<signable, stale_date, no(emergency)>, service::stale_date>,
    Row<authorised, On<next>,    ended,      Do<report, forward>,        When<signable, stale_date, emergency>,     req::mps_pr_9_1_6_004::emergency>,
    Row<authorised, On<next>,    ended,      Do<sign, forward>,          When<signable, no(stale_date)>,            req::mps_pr_9_1_6_003::sign, service::info, req::rfc8225_9::canonical>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Signing, Definition>("signing"); }

}  // namespace mayday::machines::signing
