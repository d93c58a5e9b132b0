#include "mayday/statemachines/first_to_answer/server.hpp"

#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::mcptt_server {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace overview = req::ts33180_7_2_4_1;
namespace clause = req::ts33180_7_2_4_2;
namespace setup = req::ts33180_7_2_4_3;
namespace stage_3 = req::ts24379_11_1_1;

// TS 33.180 7.2.4. The server is the same in both designs: it never opens a PCK.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event              to         effects                                       guard                                                requirement
    Row<idle,      On<request>,       ended,     Do<refuse_stranger>,                          When<no(served)>,                                    clause::served>,
    Row<idle,      On<request>,       ended,     Do<refuse_undecryptable>,                     When<served, no(decrypted)>,                         req::ts24379_6_6_2::server_refuses>,
    Row<idle,      On<request>,       ended,     Do<refuse_request>,                           When<served, decrypted, no(well_formed)>,            clause::served>,
    Row<idle,      On<request>,       ended,     Do<release_caller>,                           When<served, decrypted, well_formed, no(reachable)>, stage_3::all_decline>,
    Row<idle,      On<request>,       inviting,  Do<send_progress, start_answer_timer, fork>,  When<served, decrypted, well_formed, reachable>,     overview::fork, setup::server_no_key>,
    Row<inviting,  On<answer>,        connected, Do<start_call_timer, select, release_others>, Always,                                              clause::select, overview::reject_others>,
    Row<inviting,  On<invitee_ended>, ended,     Do<release_caller>,                           When<no(pending)>,                                   stage_3::all_decline>,
    Row<inviting,  On<caller_ended>,  ended,     Do<release_invitees>,                         Always,                                              stage_3::server_release>,
    Row<inviting,  On<timeout>,       ended,     Do<release_caller, release_invitees>,         Always,                                              clause::server_timers>,
    Row<connected, On<answer>,        connected, Do<release_late>,                             Always,                                              setup::step_11>,
    Row<connected, On<in_dialog>,     connected, Do<relay>,                                    Always,                                              setup::step_9_relay>,
    Row<connected, On<invitee_ended>, ended,     Do<release_caller>,                           Always,                                              stage_3::server_release>,
    Row<connected, On<caller_ended>,  ended,     Do<release_invitees>,                         Always,                                              stage_3::server_release>,
    Row<connected, On<timeout>,       ended,     Do<release_caller, release_invitees>,         Always,                                              clause::server_timers>,
    Row<ended,     On<answer>,        ended,     Do<release_late>,                             Always,                                              stage_3::server_release>>;
  // clang-format on

  // The others go on ringing.
  using ignored = Rows<Ignore<inviting, On<invitee_ended>>>;
};

}  // namespace

const Table& table() { return compile<Selection, Definition>("mcptt-server"); }

}  // namespace mayday::machines::mcptt_server
