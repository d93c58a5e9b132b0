#include "mayday/statemachines/ibcf/session.hpp"

#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::session {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts24229_5_10_3_2;
namespace responses = req::rfc4028_8_2;
namespace expiry = req::rfc4028_8_3;

// TS 24.229 5.10.3.2 step 2, and RFC 4028 8.2 and 8.3.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event             to         effects                guard                             requirement
    Row<early,     On<accepted>,     timed,     Do<start_timer>,       When<interval, no(released)>,     responses::expiration>,
    Row<early,     On<accepted>,     untimed,   Do<>,                  When<no(interval), no(released)>, clause::step_2>,
    Row<early,     On<accepted>,     releasing, Do<>,                  When<released>,                   clause::step_2>,
    Row<early,     On<hung_up>,      ended,     Do<forget>,            Always,                           clause::step_2>,
    Row<releasing, On<acknowledged>, ended,     Do<send_byes, forget>, Always,                           clause::step_2>,
    Row<releasing, On<hung_up>,      ended,     Do<forget>,            Always,                           clause::step_2>,
    Row<untimed,   On<accepted>,     timed,     Do<start_timer>,       When<interval>,                   responses::expiration>,
    Row<untimed,   On<release>,      ended,     Do<send_byes, forget>, When<gateway>,                    clause::step_2>,
    Row<untimed,   On<hung_up>,      ended,     Do<forget>,            Always,                           clause::step_2>,
    Row<timed,     On<accepted>,     timed,     Do<start_timer>,       When<interval>,                   responses::expiration>,
    Row<timed,     On<accepted>,     untimed,   Do<stop_timer>,        When<no(interval)>,               responses::expiration>,
    Row<timed,     On<expired>,      ended,     Do<forget>,            Always,                           expiry::forget, expiry::no_bye>,
    Row<timed,     On<release>,      ended,     Do<send_byes, forget>, When<gateway>,                    clause::step_2>,
    Row<timed,     On<hung_up>,      ended,     Do<forget>,            Always,                           clause::step_2>>;
  // clang-format on

  // An early dialog is released by cancelling its INVITE, and responses may outlast the session.
  using ignored = Rows<Ignore<early, On<release, acknowledged>>, Ignore<releasing, On<accepted, release>>,
                       Ignore<untimed, On<accepted, acknowledged, release>>, Ignore<timed, On<acknowledged, release>>,
                       Ignore<ended, On<accepted, hung_up>>>;
};

}  // namespace

const Table& table() { return compile<Session, Definition>("ibcf-session"); }

}  // namespace mayday::machines::session
