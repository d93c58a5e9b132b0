#include "mayday/statemachines/relay/listening.hpp"

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::listening {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts23779_5_3_1_2_3;

// TR 23.779 5.3.1.2.3 steps 5b, 6f and 6i.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event                 to         effects       guard                requirement
    Row<unicast,   On<unicast_packet>,   unicast,   Do<play>,     Always,              clause::step_4_media>,
    Row<unicast,   On<offered>,          multicast, Do<send_200>, Always,              clause::step_5b>,
    Row<unicast,   On<withdrawn>,        unicast,   Do<send_200>, Always,              clause::step_6i>,
    Row<multicast, On<multicast_packet>, multicast, Do<play>,     When<own_id>,        clause::step_5b, clause::step_6i>,
    Row<multicast, On<unicast_packet>,   multicast, Do<play>,     When<keeps_unicast>, clause::step_5b_listening>,
    Row<multicast, On<offered>,          multicast, Do<send_200>, Always,              clause::step_6i>,
    Row<multicast, On<withdrawn>,        unicast,   Do<send_200>, Always,              clause::step_5_back>>;
  // clang-format on

  using ignored = Rows<Ignore<unicast, On<multicast_packet>>, Ignore<multicast, On<multicast_packet, unicast_packet>>>;
};

}  // namespace

const Table& table() { return compile<Listening, Definition>("ue-listening"); }

}  // namespace mayday::machines::listening
