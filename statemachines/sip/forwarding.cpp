#include "mayday/statemachines/sip/forwarding.hpp"

#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::forwarding {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace rfc = req::rfc3261_16_7;
namespace rfc4320 = req::rfc4320_4_2;
namespace canceling = req::rfc3261_16_10;

// RFC 3261 16.7 steps 5 and 6, 16.9 and 16.10, with RFC 4320 4.2.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from       event                                              to         effects                    guard                                  requirement
    Row<pending,   On<provisional>,                                   pending,   Do<relay_response>,        Always,                                rfc::provisional>,
    Row<pending,   On<success>,                                       answered,  Do<relay_response>,        Always,                                rfc::success>,
    Row<pending,   On<redirect, unavailable, error>,                  ended,     Do<relay_response>,        Always,                                rfc::final>,
    Row<pending,   On<request_timeout>,                               ended,     Do<send_nothing>,          When<no(invite)>,                      rfc4320::no_408>,
    Row<pending,   On<request_timeout>,                               ended,     Do<relay_response>,        When<invite>,                          rfc::final, rfc4320::no_408>,
    Row<pending,   On<overloaded>,                                    ended,     Do<send_500>,              Always,                                rfc::status_503>,
    Row<pending,   On<unreachable>,                                   ended,     Do<send_500>,              Always,                                req::rfc3261_16_9::transport_error>,
    Row<pending,   On<silence, stall>,                                ended,     Do<relay_earlier_failure>, When<earlier_failure>,                 rfc::final>,
    Row<pending,   On<silence, stall>,                                ended,     Do<send_nothing>,          When<no(earlier_failure), no(invite)>, rfc4320::no_408>,
    Row<pending,   On<silence, stall>,                                ended,     Do<send_408>,              When<no(earlier_failure), invite>,     rfc::final, rfc4320::no_408>,
    Row<pending,   On<cancel>,                                        cancelled, Do<cancel_branch>,         Always,                                canceling::cancel>,
    Row<cancelled, On<provisional>,                                   cancelled, Do<relay_response>,        Always,                                rfc::provisional>,
    Row<cancelled, On<success>,                                       answered,  Do<relay_response>,        Always,                                rfc::success>,
    Row<cancelled, On<redirect, request_timeout, unavailable, error>, ended,     Do<relay_response>,        Always,                                rfc::final>,
    Row<cancelled, On<overloaded, unreachable, silence, stall>,       ended,     Do<send_487>,              Always,                                rfc::final>,
    Row<answered,  On<success>,                                       answered,  Do<relay_response>,        Always,                                rfc::success>>;
  // clang-format on

  // A CANCEL that is repeated, or comes too late.
  using ignored = Rows<Ignore<cancelled, On<cancel>>, Ignore<answered, On<cancel>>, Ignore<ended, On<cancel>>>;
};

}  // namespace

const Table& table() { return compile<Forwarding, Definition>("proxy-forwarding"); }

}  // namespace mayday::machines::forwarding
