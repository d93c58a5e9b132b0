#include "mayday/statemachines/relay/registrant.hpp"

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::registrant {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts23779_5_3_1_2_2;

// TR 23.779 5.3.1.2.2 steps 1, 4 and 6, with RFC 3310.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from             event                  to               effects            guard                       requirement
    Row<idle,            On<start>,             trying,          Do<send_register>, Always,                     clause::step_4, clause::step_1, clause::refresh>,
    Row<trying,          On<challenge>,         resynchronising, Do<send_auts>,     When<authentic, no(fresh)>, clause::step_6_resynchronise>,
    Row<trying,          On<challenge>,         idle,            Do<give_up>,       When<no(authentic)>,        clause::step_6_network>,
    Row<trying,          On<challenge>,         answering,       Do<send_answer>,   When<authentic, fresh>,     clause::step_6_answer, clause::step_6_network, clause::step_1>,
    Row<trying,          On<accepted>,          idle,            Do<give_up>,       Always,                     clause::step_6_network>,
    Row<trying,          On<failed>,            idle,            Do<give_up>,       Always,                     clause::refresh>,
    Row<resynchronising, On<challenge>,         answering,       Do<send_answer>,   When<authentic, fresh>,     clause::step_6_resynchronise>,
    Row<resynchronising, On<challenge>,         idle,            Do<give_up>,       When<authentic, no(fresh)>, clause::step_6_resynchronise>,
    Row<resynchronising, On<challenge>,         idle,            Do<give_up>,       When<no(authentic)>,        clause::step_6_network>,
    Row<resynchronising, On<accepted, failed>,  idle,            Do<give_up>,       Always,                     clause::step_6_resynchronise>,
    Row<answering,       On<accepted>,          idle,            Do<succeed>,       Always,                     clause::step_6_answer, clause::step_1>,
    Row<answering,       On<challenge, failed>, idle,            Do<give_up>,       Always,                     clause::refresh>>;
  // clang-format on

  using ignored = Rows<Ignore<trying, On<start>>, Ignore<resynchronising, On<start>>, Ignore<answering, On<start>>>;
};

}  // namespace

const Table& table() { return compile<Registrant, Definition>("registrant"); }

}  // namespace mayday::machines::registrant
