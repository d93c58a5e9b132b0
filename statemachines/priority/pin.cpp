#include "mayday/statemachines/priority/pin.hpp"

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::pin {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts24229_4_11;

// TS 24.229 4.11, ways 2 and 3. The exchange itself is project-defined.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from     event         to       effects                             guard                                                                            requirement
    Row<idle,    On<request>,  ended,   Do<forward>,                        When<no(dial_string)>,                                                           clause::grant>,
    Row<idle,    On<request>,  ended,   Do<send_484>,                       When<dial_string, no(complete)>,                                                 clause::grant>,
    Row<idle,    On<request>,  granted, Do<grant, forward>,                 When<dial_string, complete, by_profile>,                                         clause::user_profile>,
    Row<idle,    On<request>,  ended,   Do<challenge>,                      When<dial_string, complete, no(by_profile), no(answers)>,                        clause::pin, clause::pin_exchange>,
    Row<idle,    On<request>,  ended,   Do<send_403>,                       When<dial_string, complete, no(by_profile), answers, locked>,                    clause::pin_lockout>,
    Row<idle,    On<request>,  ended,   Do<count_failure, send_403>,        When<dial_string, complete, no(by_profile), answers, no(locked), no(right_pin)>, clause::pin, clause::pin_lockout>,
    Row<idle,    On<request>,  granted, Do<clear_failures, grant, forward>, When<dial_string, complete, no(by_profile), answers, no(locked), right_pin>,     clause::pin, clause::grant>,
    Row<granted, On<progress>, granted, Do<indicate>,                       Always,                                                                          clause::indication>>;
  // clang-format on

  using ignored = Rows<Ignore<ended, On<progress>>>;
};

}  // namespace

const Table& table() { return compile<Pin, Definition>("pin"); }

}  // namespace mayday::machines::pin
