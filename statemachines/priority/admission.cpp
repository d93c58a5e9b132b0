#include "mayday/statemachines/priority/admission.hpp"

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::admission {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace flow = req::mps_x_1_3;
namespace protection = req::mps_pr_9_1_6_001;
namespace verifying = req::mps_pr_9_1_6_004;
namespace service = req::rfc8224_6_2;

// Steps 4 to 8 of the MPS service flow, with RFC 8224 6.2 and RFC 8443 4.2.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from      event         to        effects                               guard                                                requirement
    Row<idle,     On<request>,  ended,    Do<forward>,                          When<no(mps), agreed>,                               flow::step_5_transparent, req::mps_pr_9_1_6_002::convey>,
    Row<idle,     On<request>,  ended,    Do<strip, forward>,                   When<no(mps), no(agreed)>,                           req::mps_x_1_1::no_agreement>,
    Row<idle,     On<request>,  fetching, Do<fetch>,                            When<mps, marked, lacks_certificate>,                service::fetch>,
    Row<idle,     On<request>,  judging,  Do<>,                                 When<mps, marked, no(lacks_certificate)>,            verifying::verify, flow::step_4_transit>,
    Row<idle,     On<request>,  ended,    Do<screen, forward>,                  When<mps, no(marked), no(demands)>,                  req::mps_x_1_4::normal_again>,
    Row<idle,     On<request>,  ended,    Do<send_417>,                         When<mps, no(marked), demands, no(emergency)>,       req::rfc4412_4_6_2::status_417>,
    Row<idle,     On<request>,  ended,    Do<screen, forward>,                  When<mps, no(marked), demands, emergency>,           req::ts24229_4_11::emergency_not_refused>,
    Row<fetching, On<fetched>,  judging,  Do<>,                                 Always,                                              service::fetch, service::fetch_limits>,
    Row<fetching, On<cancel>,   ended,    Do<send_487>,                         Always,                                              service::fetch>,
    Row<judging,  On<next>,     failed,   Do<>,                                 When<no(valid)>,                                     verifying::verify, protection::insertion>,
    Row<judging,  On<next>,     admitted, Do<screen, remember, admit, forward>, When<valid, no(seen)>,                               flow::step_7_admitted>,
    Row<judging,  On<next>,     admitted, Do<screen, remember, admit, forward>, When<valid, seen, same_call>,                        protection::same_call>,
    Row<judging,  On<next>,     failed,   Do<>,                                 When<valid, seen, no(same_call), stops_replays>,     protection::replay>,
    Row<judging,  On<next>,     admitted, Do<screen, admit, forward>,           When<valid, seen, no(same_call), no(stops_replays)>, protection::replay>,
    Row<failed,   On<next>,     ended,    Do<screen, report, strip, forward>,   When<no(rejects)>,                                   req::rfc8443_4_2::strip>,
    Row<failed,   On<next>,     ended,    Do<screen, report, strip, forward>,   When<rejects, emergency>,                            verifying::emergency>,
    Row<failed,   On<next>,     ended,    Do<report, reject>,                   When<rejects, no(emergency)>,                        req::rfc8224_6_2_2::status>,
    Row<admitted, On<answered>, ended,    Do<spend>,                            Always,                                              protection::same_call>>;
  // clang-format on

  // Only an admitted call has a token to spend, and a fetch may outlast a call that was cancelled.
  using ignored = Rows<Ignore<ended, On<answered, fetched, cancel>>>;
};

}  // namespace

const Table& table() { return compile<Admission, Definition>("admission"); }

}  // namespace mayday::machines::admission
