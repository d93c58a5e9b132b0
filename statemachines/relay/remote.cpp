#include "mayday/statemachines/relay/remote.hpp"

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::remote {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts23779_5_3_1_2_2;
namespace session = req::ts23779_5_3_1_2_3;

// TR 23.779 5.3.1.2.2 steps 1 to 8, and 5.3.1.2.3 steps 2 and 3.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from        event             to          effects                                 guard                            requirement
    Row<unlinked,   On<link_request>, linked,     Do<accept_link>,                        When<sa_r>,                      clause::step_2>,
    Row<unlinked,   On<link_request>, unlinked,   Do<release_link, forget>,               When<no(sa_r)>,                  clause::step_1>,
    Row<linked,     On<link_request>, linked,     Do<accept_link>,                        Always,                          clause::step_2>,
    Row<linked,     On<registering>,  linked,     Do<forward_register>,                   When<allowed>,                   clause::step_5, clause::step_6_end_to_end, req::ts23779_5_3_1_1::multiplexing>,
    Row<linked,     On<registering>,  linked,     Do<send_403>,                           When<no(allowed)>,               clause::step_5_user>,
    Row<linked,     On<accepted>,     registered, Do<keep_registration>,                  Always,                          clause::step_7>,
    Row<linked,     On<invite>,       linked,     Do<send_403>,                           Always,                          clause::step_3_invite>,
    Row<linked,     On<link_lost>,    unlinked,   Do<forget>,                             Always,                          clause::link_loss>,
    Row<linked,     On<sa_r_lost>,    unlinked,   Do<release_link, forget>,               Always,                          clause::sa_r_loss>,
    Row<registered, On<link_request>, registered, Do<accept_link>,                        Always,                          clause::step_2>,
    Row<registered, On<registering>,  registered, Do<forward_register>,                   When<allowed>,                   clause::step_5>,
    Row<registered, On<registering>,  registered, Do<send_403>,                           When<no(allowed)>,               clause::step_5_user>,
    Row<registered, On<accepted>,     registered, Do<keep_registration>,                  Always,                          clause::expiry>,
    Row<registered, On<lapsed>,       linked,     Do<end_sessions>,                       Always,                          clause::expiry, clause::step_3>,
    Row<registered, On<invite>,       registered, Do<send_407>,                           When<unproven>,                  session::step_2>,
    Row<registered, On<invite>,       registered, Do<send_403>,                           When<no(unproven), no(allowed)>, session::step_3_group, session::step_3_hidden_group>,
    Row<registered, On<invite>,       registered, Do<open_session>,                       When<no(unproven), allowed>,     session::step_3, session::step_3_hidden_group, req::ts23779_5_3_1_1::b2bua>,
    Row<registered, On<media>,        registered, Do<pass_media>,                         Always,                          req::ts23779_5_3_1_1::rtp>,
    Row<registered, On<link_lost>,    unlinked,   Do<end_sessions, deregister, forget>,   Always,                          clause::link_loss>,
    Row<registered, On<sa_r_lost>,    unlinked,   Do<end_sessions, release_link, forget>, Always,                          clause::sa_r_loss>>;
  // clang-format on

  // Step 3: there is no user traffic before registration.
  using ignored = Rows<Ignore<linked, On<media, lapsed>>>;
};

}  // namespace

const Table& table() { return compile<Remote, Definition>("relay-remote"); }

}  // namespace mayday::machines::remote
