#include "mayday/statemachines/sip/branch.hpp"

#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::branch {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace canceling = req::rfc3261_9_1;
namespace responses = req::rfc3261_16_7;
namespace expiry = req::rfc3261_16_8;
namespace errors = req::rfc3261_16_9;

// RFC 3261 9.1, 16.7 step 2, 16.8 and 16.9. Timer C is longer than Timer B, so it cannot fire before a response.
// Timer C and the give-up timer replace each other.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from         event                to           effects                                                guard             requirement
    Row<idle,        On<start>,           waiting,     Do<start_timer_c>,                                     When<invite>,     expiry::timer_c>,
    Row<idle,        On<start>,           waiting,     Do<>,                                                  When<no(invite)>, req::rfc3261_16_6::next_hop>,
    Row<waiting,     On<trying>,          responding,  Do<>,                                                  Always,           responses::provisional>,
    Row<waiting,     On<provisional>,     responding,  Do<start_timer_c, report_response>,                    When<invite>,     responses::provisional, expiry::timer_c>,
    Row<waiting,     On<provisional>,     responding,  Do<>,                                                  When<no(invite)>, req::rfc4320_4_1::provisional>,
    Row<waiting,     On<success>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::success>,
    Row<waiting,     On<failure>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::final>,
    Row<waiting,     On<timeout>,         ended,       Do<stop_timer, report_silence>,                        Always,           responses::final>,
    Row<waiting,     On<transport_error>, ended,       Do<stop_timer, report_unreachable>,                    Always,           errors::transport_error>,
    Row<waiting,     On<cancel>,          cancel_held, Do<>,                                                  When<invite>,     canceling::wait>,
    Row<responding,  On<provisional>,     responding,  Do<start_timer_c, report_response>,                    When<invite>,     responses::provisional, expiry::timer_c>,
    Row<responding,  On<success>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::success>,
    Row<responding,  On<failure>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::final>,
    Row<responding,  On<timeout>,         ended,       Do<report_stall>,                                      Always,           responses::final>,
    Row<responding,  On<cancel>,          cancelling,  Do<send_cancel, start_give_up_timer>,                  When<invite>,     req::rfc3261_16_10::cancel>,
    Row<responding,  On<timer_c>,         cancelling,  Do<send_cancel, start_give_up_timer>,                  Always,           expiry::timer_c>,
    Row<cancel_held, On<trying>,          cancelling,  Do<send_cancel, start_give_up_timer>,                  Always,           canceling::wait>,
    Row<cancel_held, On<provisional>,     cancelling,  Do<send_cancel, start_give_up_timer, report_response>, Always,           canceling::wait>,
    Row<cancel_held, On<success>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::success>,
    Row<cancel_held, On<failure>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::final>,
    Row<cancel_held, On<timeout>,         ended,       Do<stop_timer, report_silence>,                        Always,           responses::final>,
    Row<cancel_held, On<transport_error>, ended,       Do<stop_timer, report_unreachable>,                    Always,           errors::transport_error>,
    Row<cancelling,  On<provisional>,     cancelling,  Do<report_response>,                                   Always,           responses::provisional>,
    Row<cancelling,  On<success>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::success>,
    Row<cancelling,  On<failure>,         ended,       Do<stop_timer, report_response>,                       Always,           responses::final>,
    Row<cancelling,  On<give_up_timer>,   ended,       Do<abandon_transaction, report_stall>,                 Always,           canceling::give_up>,
    Row<ended,       On<success>,         ended,       Do<report_response>,                                   Always,           responses::success>>;
  // clang-format on

  // A 100 says nothing new, RFC 4320 drops other provisional responses to a non-INVITE request, and one CANCEL is
  // enough.
  using ignored = Rows<Ignore<responding, On<trying, provisional>>, Ignore<cancelling, On<trying, cancel>>>;
};

}  // namespace

const Table& table() { return compile<Branch, Definition>("proxy-branch"); }

}  // namespace mayday::machines::branch
