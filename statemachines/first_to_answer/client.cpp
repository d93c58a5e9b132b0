#include "mayday/statemachines/first_to_answer/client.hpp"

#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::mcptt_client {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts33180_7_2_4_2;
namespace stage_3 = req::ts24379_11_1_1;

// The call as its user sees it, at the caller and at an invitee.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from     event           to       effects                                guard                            requirement
    Row<idle,    On<place>,      calling, Do<start_answer_timer, invite>,        Always,                          clause::request, clause::no_key_in_request>,
    Row<calling, On<answer>,     active,  Do<start_call_timer, key_as_caller>,   Always,                          req::rfc3261_13_2_2_4::ack>,
    Row<calling, On<hang_up>,    ended,   Do<release>,                           Always,                          stage_3::client_release>,
    Row<calling, On<timeout>,    ended,   Do<release>,                           Always,                          clause::client_timers>,
    Row<calling, On<leg_ended>,  ended,   Do<>,                                  Always,                          stage_3::client_release>,
    Row<idle,    On<request>,    ended,   Do<refuse_undecryptable>,              When<no(decrypted)>,             req::ts24379_6_6_2::client_refuses>,
    Row<idle,    On<request>,    ended,   Do<refuse_request>,                    When<decrypted, no(acceptable)>, clause::no_downgrade>,
    Row<idle,    On<request>,    ringing, Do<start_answer_timer, ring>,          When<decrypted, acceptable>,     stage_3::ring>,
    Row<ringing, On<accept>,     active,  Do<start_call_timer, key_as_answerer>, Always,                          stage_3::ring>,
    Row<ringing, On<hang_up>,    ended,   Do<release>,                           Always,                          stage_3::ring>,
    Row<ringing, On<timeout>,    ended,   Do<release>,                           Always,                          clause::client_timers>,
    Row<ringing, On<leg_ended>,  ended,   Do<>,                                  Always,                          stage_3::client_release>,
    Row<active,  On<hang_up>,    ended,   Do<forget_key, release>,               Always,                          stage_3::client_release>,
    Row<active,  On<timeout>,    ended,   Do<forget_key, release>,               Always,                          clause::client_timers>,
    Row<active,  On<leg_ended>,  ended,   Do<forget_key>,                        Always,                          stage_3::client_release>,
    Row<active,  On<key_failed>, ended,   Do<forget_key, release_for_key>,       Always,                          stage_3::bad_key_reason>,
    Row<ended,   On<answer>,     ended,   Do<release>,                           Always,                          stage_3::client_release>>;
  // clang-format on

  // Nothing is left to end.
  using ignored = Rows<Ignore<ended, On<leg_ended>>>;
};

}  // namespace

const Table& table() { return compile<Control, Definition>("mcptt-client"); }

}  // namespace mayday::machines::mcptt_client
