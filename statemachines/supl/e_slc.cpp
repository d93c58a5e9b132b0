#include "mayday/statemachines/supl/e_slc.hpp"

#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::e_slc {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace tls = req::ulp_6_1_3_3;
namespace turn = req::ulp_6_1_5_6;
namespace registered = req::ulp_6_1_5_7;
namespace unregistered = req::ulp_6_1_5_9;

// ULP 6.1.3.3 at the E-SLC, and then 6.1.5.6 to 6.1.5.9.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from      event            to        effects               guard                                                        requirement
    // Steps 2 to 7.
    Row<idle,     On<hello>,       hinted,   Do<send_hint>,        When<psk_offered, gba_supported, no(no_agreement)>,          tls::step_2_gba, tls::step_3_suite, tls::step_5_hint, tls::step_6_no_request, tls::step_7_done>,
    Row<idle,     On<hello>,       choosing, Do<choose>,           When<psk_offered, gba_supported, no_agreement>,              tls::step_2_agreement>,
    Row<idle,     On<hello>,       choosing, Do<choose>,           When<psk_offered, no(gba_supported)>,                        tls::step_2_aca>,
    Row<idle,     On<hello>,       choosing, Do<choose>,           When<no(psk_offered)>,                                       tls::step_2_aca>,
    Row<choosing, On<next>,        ended,    Do<no_suite>,         When<no(rsa_offered)>,                                       tls::step_3_suite>,
    Row<choosing, On<next>,        aca,      Do<send_certificate>, When<rsa_offered, identified, outstanding>,                  tls::step_4_certificate, tls::step_3_suite, tls::step_5_no_key_exchange, tls::step_6_no_request, tls::step_7_done>,
    Row<choosing, On<next>,        ended,    Do<deny>,             When<rsa_offered, identified, no(outstanding)>,              turn::tls_error, turn::end_session, tls::step_2_identify>,
    Row<choosing, On<next>,        aca,      Do<send_certificate>, When<rsa_offered, no(identified), admit>,                    tls::step_2_unknown_address>,
    Row<choosing, On<next>,        ended,    Do<deny>,             When<rsa_offered, no(identified), no(admit)>,                tls::step_2_unknown_address>,
    // Step 13.
    Row<hinted,   On<identity>,    gba,      Do<use_key>,          When<has_btid, has_key>,                                     tls::step_9_e_slc_finishes>,
    Row<hinted,   On<identity>,    fetching, Do<fetch_key>,        When<has_btid, no(has_key)>,                                 tls::step_13_fetch>,
    Row<hinted,   On<identity>,    ended,    Do<unknown_identity>, When<no(has_btid)>,                                          tls::step_13_no_key>,
    Row<fetching, On<key_found>,   gba,      Do<use_key>,          Always,                                                      tls::step_13_fetch>,
    Row<fetching, On<key_missing>, ended,    Do<unknown_identity>, Always,                                                      tls::step_13_no_key>,
    // The SET's Finished has verified, and ours has not left yet.
    Row<gba,      On<finished>,    open,     Do<send_finished>,    When<outstanding>,                                           tls::step_9_e_slc_finishes>,
    Row<gba,      On<finished>,    ended,    Do<deny>,             When<no(outstanding)>,                                       turn::tls_error, turn::end_session>,
    Row<aca,      On<finished>,    open,     Do<send_finished>,    Always,                                                      tls::step_9_e_slc_finishes>,
    // 6.1.5.9: ULP without a handshake.
    Row<idle,     On<pos_init>,    ended,    Do<not_authorised>,   When<no(insecure_allowed)>,                                  unregistered::release>,
    Row<idle,     On<pos_init>,    open,     Do<again>,            When<insecure_allowed>,                                      unregistered::allow>,
    Row<idle,     On<other>,       ended,    Do<unexpected>,       Always,                                                      turn::end_session>,
    // 6.1.5.6 and 6.1.5.7.
    Row<open,     On<pos_init>,    ended,    Do<not_authorised>,   When<names_session, no(own), no(identified), no(addressless)>, registered::ip_binding, turn::supl_error>,
    Row<open,     On<pos_init>,    ended,    Do<not_authorised>,   When<names_session, no(own), identified>,                    registered::ip_binding, turn::supl_error>,
    Row<open,     On<pos_init>,    ended,    Do<not_authorised>,   When<no(names_session)>,                                     turn::supl_error, turn::end_session>,
    Row<open,     On<pos_init>,    ended,    Do<serve>,            When<names_session, own>,                                    turn::e_slp_continues, registered::ip_binding>,
    Row<open,     On<pos_init>,    ended,    Do<serve>,            When<names_session, no(own), no(identified), addressless>,   registered::weak>,
    Row<open,     On<other>,       ended,    Do<unexpected>,       Always,                                                      turn::end_session>>;
  // clang-format on
};

}  // namespace

const Table& table() { return compile<Connection, Definition>("e-slc"); }

}  // namespace mayday::machines::e_slc
