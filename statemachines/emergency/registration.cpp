#include "mayday/statemachines/emergency/registration.hpp"

#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::registration {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace general = req::ts24229_5_2_10_1;
namespace registering = req::ts24229_5_2_2;

// TS 24.229 5.2.10.1, and what it relies on from 5.2.2 and 5.2.3.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event                 to         effects               guard          requirement
    Row<unbound,   On<accepted>,         emergency, Do<store>,            When<sos>,     general::registration_kind, general::no_subscription, registering::binding>,
    Row<unbound,   On<accepted>,         ordinary,  Do<store, subscribe>, When<no(sos)>, general::registration_kind, general::no_subscription, req::ts24229_5_2_3::subscribe, registering::binding>,
    Row<emergency, On<accepted>,         emergency, Do<store>,            Always,        general::no_subscription, registering::binding_ends>,
    Row<ordinary,  On<accepted>,         ordinary,  Do<store>,            Always,        registering::binding_ends>,
    Row<emergency, On<removed, expired>, ended,     Do<forget>,           Always,        registering::binding_ends>,
    Row<ordinary,  On<removed, expired>, ended,     Do<forget>,           Always,        registering::binding_ends>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Binding, Definition>("registration"); }

}  // namespace mayday::machines::registration
