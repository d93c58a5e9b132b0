#include "mayday/statemachines/supl/set.hpp"

#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines {

namespace tls = req::ulp_6_1_3_3;
namespace call = req::ulp_6_1_5_4;
namespace turn = req::ulp_6_1_5_6;
namespace registered = req::ulp_6_1_5_7;
namespace unregistered = req::ulp_6_1_5_9;

namespace set_call {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;

// ULP 6.1.5.4.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from        event             to          effects           guard            requirement
    Row<no_call,    On<init>,         no_call,    Do<>,             Always,          call::ignore>,
    Row<no_call,    On<call_started>, in_call,    Do<>,             Always,          call::in_call>,
    Row<in_call,    On<init>,         in_call,    Do<queue>,        When<emergency>, call::in_call>,
    Row<in_call,    On<call_ended>,   just_ended, Do<start_window>, Always,          call::ignore, call::window>,
    Row<just_ended, On<init>,         just_ended, Do<queue>,        When<emergency>, call::recently>,
    Row<just_ended, On<call_started>, in_call,    Do<stop_window>,  Always,          call::in_call>,
    Row<just_ended, On<window_over>,  no_call,    Do<abandon>,      Always,          call::window, call::ignore>>;
  using ignored = Rows<
    Ignore<no_call,    On<call_ended>>,
    Ignore<in_call,    On<call_started, init>>,
    Ignore<just_ended, On<call_ended, init>>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Call, Definition>("set-call"); }

}  // namespace set_call

namespace set_queue {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;

// ULP 6.1.5.5 and 6.1.5.6.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from  event       to    effects          guard                      requirement
    Row<idle, On<queued>, busy, Do<take_oldest>, Always,                    turn::each>,
    Row<busy, On<over>,   busy, Do<take_listed>, When<waiting, listed>,     req::ulp_6_1_5_5::listed_first>,
    Row<busy, On<over>,   busy, Do<take_oldest>, When<waiting, no(listed)>, turn::each>,
    Row<busy, On<over>,   idle, Do<>,            When<no(waiting)>,         turn::each>>;
  using ignored = Rows<Ignore<busy, On<queued>>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Queue, Definition>("set-queue"); }

}  // namespace set_queue

namespace set_handshake {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;

// ULP 6.1.3.3 at the SET, within 6.1.5.6.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from           event                 to             effects                                   guard                                           requirement
    Row<idle,          On<start>,            idle,          Do<next>,                                 When<no(resolved)>,                             registered::dns>,
    Row<idle,          On<start>,            positioning,   Do<connect, send_position>,               When<resolved, insecure>,                       unregistered::insecure>,
    // Step 1.
    Row<idle,          On<start>,            offered_both,  Do<offer_both>,                           When<resolved, no(insecure), gba_possible>,     tls::step_1_offer, turn::each>,
    Row<idle,          On<start>,            offered_rsa,   Do<offer_rsa>,                            When<resolved, no(insecure), no(gba_possible)>, tls::step_1_aca_only, tls::step_9_not_resumed, unregistered::aca, registered::aca_supported, turn::each>,
    // Step 8, with a server-certificate suite.
    Row<offered_both,  On<certificate>,      idle,          Do<refuse, next>,                         When<trusted, no(named)>,                       tls::step_8_name>,
    Row<offered_both,  On<certificate>,      idle,          Do<refuse, next>,                         When<no(trusted)>,                              registered::root>,
    Row<offered_both,  On<certificate>,      aca,           Do<note_aca_only, use_rsa>,               When<trusted, named>,                           tls::step_8_aca, tls::step_1_aca_only, tls::step_11_no_certificate>,
    Row<offered_rsa,   On<certificate>,      idle,          Do<refuse, next>,                         When<trusted, no(named)>,                       tls::step_8_name>,
    Row<offered_rsa,   On<certificate>,      idle,          Do<refuse, next>,                         When<no(trusted)>,                              registered::root>,
    Row<offered_rsa,   On<certificate>,      aca,           Do<use_rsa>,                              When<trusted, named>,                           tls::step_8_aca, tls::step_11_no_certificate>,
    // Step 8, with a PSK suite.
    Row<offered_both,  On<psk>,              gba,           Do<use_key>,                              When<hinted, has_key>,                          tls::step_8_valid_key, registered::key_reused>,
    Row<offered_both,  On<psk>,              bootstrapping, Do<bootstrap>,                            When<hinted, no(has_key)>,                      tls::step_8_bootstrap>,
    Row<offered_both,  On<psk>,              offered_rsa,   Do<note_aca_only, refuse, offer_rsa>,     When<no(hinted)>,                               tls::step_8_no_hint>,
    Row<bootstrapping, On<bootstrapped>,     gba,           Do<use_key>,                              Always,                                         tls::step_8_gba>,
    Row<bootstrapping, On<not_bootstrapped>, offered_rsa,   Do<note_aca_only, refuse, offer_rsa>,     Always,                                         tls::step_8_fallback>,
    // Steps 9 to 12, and the server's Finished.
    Row<gba,           On<finished>,         positioning,   Do<send_position>,                        Always,                                         tls::step_9_set_finishes, turn::set_continues>,
    Row<aca,           On<finished>,         positioning,   Do<send_position>,                        Always,                                         tls::step_9_set_finishes, turn::set_continues>,
    // 6.1.5.6.
    Row<gba,           On<error>,            offered_rsa,   Do<forget_key, offer_rsa>,                When<unknown_key, retry>,                       turn::unknown_btid>,
    Row<gba,           On<error>,            idle,          Do<next>,                                 When<unknown_key, no(retry)>,                   turn::unknown_btid>,
    Row<gba,           On<error>,            idle,          Do<next>,                                 When<no(unknown_key)>,                          turn::after_tls_error>,
    Row<offered_both,  On<error>,            idle,          Do<next>,                                 Always,                                         turn::after_tls_error>,
    Row<offered_rsa,   On<error>,            idle,          Do<next>,                                 Always,                                         turn::after_tls_error>,
    Row<bootstrapping, On<error>,            idle,          Do<next>,                                 Always,                                         turn::after_tls_error>,
    Row<aca,           On<error>,            idle,          Do<next>,                                 Always,                                         turn::after_tls_error>,
    Row<positioning,   On<error, end>,       idle,          Do<next>,                                 Always,                                         turn::each>,
    Row<positioning,   On<refusal>,          idle,          Do<next>,                                 Always,                                         turn::after_supl_error>>;
  using ignored = Rows<Ignore<idle, On<error>>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Handshake, Definition>("set-handshake"); }

}  // namespace set_handshake
}  // namespace mayday::machines
