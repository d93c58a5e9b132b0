#include "mayday/statemachines/first_to_answer/leg.hpp"

#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::leg {
namespace {

using enum State;
using enum Event;
using enum Effect;
namespace canceling = req::rfc3261_9_1;
namespace failures = req::rfc3261_13_2_2_3;
namespace answers = req::rfc3261_13_2_2_4;
namespace responding = req::rfc3261_13_3_1;
namespace accepting = req::rfc3261_13_3_1_4;
namespace ending = req::rfc3261_15;
namespace byes = req::rfc3261_15_1_2;

// RFC 3261 9, 13 and 15. A 2xx that crosses a CANCEL is reported like any other, and the call decides what to do with
// it.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from         event                 to           effects                      guard   requirement
    Row<idle,        On<start>,            calling,     Do<send_invite>,             Always, req::ts33180_7_2_4_1::fork>,
    Row<calling,     On<provisional>,      ringing,     Do<>,                        Always, canceling::user_agent_cancel>,
    Row<calling,     On<success>,          confirmed,   Do<send_ack, report_answer>, Always, answers::ack>,
    Row<calling,     On<failure, timeout>, ended,       Do<report_end>,              Always, failures::failure>,
    Row<calling,     On<release>,          cancel_held, Do<>,                        Always, canceling::user_agent_cancel>,
    Row<ringing,     On<success>,          confirmed,   Do<send_ack, report_answer>, Always, answers::ack>,
    Row<ringing,     On<failure>,          ended,       Do<report_end>,              Always, failures::failure>,
    Row<ringing,     On<release>,          cancelling,  Do<send_cancel>,             Always, canceling::user_agent_cancel>,
    Row<cancel_held, On<provisional>,      cancelling,  Do<send_cancel>,             Always, canceling::user_agent_cancel>,
    Row<cancel_held, On<success>,          confirmed,   Do<send_ack, report_answer>, Always, answers::ack>,
    Row<cancel_held, On<failure, timeout>, ended,       Do<>,                        Always, failures::failure>,
    Row<cancelling,  On<success>,          confirmed,   Do<send_ack, report_answer>, Always, answers::ack>,
    Row<cancelling,  On<failure>,          ended,       Do<>,                        Always, failures::failure>,
    Row<cancelling,  On<timeout>,          ended,       Do<abandon>,                 Always, failures::failure>,
    Row<idle,        On<invite>,           offered,     Do<>,                        Always, responding::answer>,
    Row<offered,     On<accept>,           answered,    Do<send_answer>,             Always, responding::answer>,
    Row<offered,     On<release>,          ended,       Do<send_refusal>,            Always, responding::answer>,
    Row<offered,     On<cancel>,           ended,       Do<send_487, report_end>,    Always, req::rfc3261_9_2::status_487>,
    Row<answered,    On<ack>,              confirmed,   Do<>,                        Always, accepting::repeat>,
    Row<answered,    On<timeout>,          ended,       Do<send_bye, report_end>,    Always, accepting::no_ack>,
    Row<answered,    On<release>,          bye_held,    Do<>,                        Always, ending::bye>,
    Row<answered,    On<bye>,              ended,       Do<accept_bye, report_end>,  Always, byes::take_bye>,
    Row<bye_held,    On<ack, timeout>,     ended,       Do<send_bye>,                Always, ending::bye>,
    Row<bye_held,    On<bye>,              ended,       Do<accept_bye>,              Always, byes::take_bye>,
    Row<confirmed,   On<release>,          ended,       Do<send_bye>,                Always, ending::bye>,
    Row<confirmed,   On<bye>,              ended,       Do<accept_bye, report_end>,  Always, byes::take_bye>>;
  // clang-format on

  // A leg that is already on its way out.
  using ignored = Rows<Ignore<cancel_held, On<release>>, Ignore<cancelling, On<release>>, Ignore<ended, On<release>>>;
};

}  // namespace

const Table& table() { return compile<Leg, Definition>("call-leg"); }

}  // namespace mayday::machines::leg
