#include "mayday/statemachines/ibcf/entry.hpp"

#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::entry {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts24229_5_10_3_2;

// TS 24.229 5.10.3.2. Steps 2 to 2B, step 5 and the session timer are part of "forward".
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from            event                    to              effects                                   guard                                                                  requirement
    Row<idle,           On<request>,             screened,       Do<>,                                     When<trusted>,                                                         clause::trust>,
    Row<idle,           On<request>,             ended,          Do<send_403>,                             When<no(trusted), orig_on_top>,                                        clause::untrusted_orig>,
    Row<idle,           On<request>,             ended,          Do<send_403>,                             When<no(trusted), no(orig_on_top), orig_below, finds_hidden_orig>,     clause::hidden_orig>,
    Row<idle,           On<request>,             screened,       Do<screen>,                               When<no(trusted), no(orig_on_top), orig_below, no(finds_hidden_orig)>, clause::hidden_orig>,
    Row<idle,           On<request>,             screened,       Do<screen>,                               When<no(trusted), no(orig_on_top), no(orig_below)>,                    clause::trust>,
    Row<screened,       On<next>,                ordinary,       Do<>,                                     When<indicated, allowed>,                                              clause::step_1A_kept, clause::step_2C_private>,
    Row<screened,       On<next>,                public_traffic, Do<remove_indication>,                    When<indicated, no(allowed), no(always_private)>,                      clause::step_1A_removed>,
    Row<screened,       On<next>,                ordinary,       Do<remove_indication, insert_indication>, When<indicated, no(allowed), always_private>,                          clause::step_1A_removed, clause::step_1B>,
    Row<screened,       On<next>,                ordinary,       Do<insert_indication>,                    When<no(indicated), always_private>,                                   clause::step_1B, clause::step_2C_private>,
    Row<screened,       On<next>,                public_traffic, Do<>,                                     When<no(indicated), no(always_private)>,                               clause::step_2C>,
    Row<public_traffic, On<next>,                emergency,      Do<route_to_e_cscf>,                      When<sos, known_method>,                                               clause::step_2C>,
    Row<public_traffic, On<next>,                emergency,      Do<route_to_e_cscf>,                      When<sos, no(known_method), unknown_counts>,                           clause::step_2C_unknown_method>,
    Row<public_traffic, On<next>,                ordinary,       Do<>,                                     When<sos, no(known_method), no(unknown_counts)>,                       clause::step_2C_unknown_method>,
    Row<public_traffic, On<next>,                ordinary,       Do<>,                                     When<no(sos)>,                                                         clause::step_2C>,
    Row<emergency,      On<next>,                forwarded,      Do<forward>,                              When<no(step_4_after_2c)>,                                             clause::step_2C_then_4>,
    Row<emergency,      On<next>,                routing,        Do<>,                                     When<step_4_after_2c>,                                                 clause::step_2C_then_4>,
    Row<ordinary,       On<next>,                routing,        Do<mark_temporary>,                       When<dial_string>,                                                     req::ts24229_4_11::ibcf_dial_string>,
    Row<ordinary,       On<next>,                routing,        Do<>,                                     When<no(dial_string)>,                                                 req::ts24229_4_11::ibcf_dial_string>,
    Row<routing,        On<next>,                forwarded,      Do<route_to_i_cscf, forward>,             When<no(further_routes)>,                                              clause::step_4_preconfigured, clause::step_4_selected>,
    Row<routing,        On<next>,                forwarded,      Do<forward>,                              When<further_routes, no(always_i_cscf)>,                               clause::step_4_further_routes>,
    Row<routing,        On<next>,                forwarded,      Do<route_to_i_cscf, forward>,             When<further_routes, always_i_cscf>,                                   clause::step_4_further_routes>,
    Row<forwarded,      On<use_proxy>,           forwarded,      Do<recurse>,                              When<recurses, usable_proxy>,                                          clause::status_305>,
    Row<forwarded,      On<use_proxy>,           ended,          Do<pass_on>,                              When<recurses, no(usable_proxy)>,                                      clause::status_305>,
    Row<forwarded,      On<use_proxy>,           ended,          Do<pass_on>,                              When<no(recurses)>,                                                    clause::status_305>,
    Row<forwarded,      On<redirect>,            ended,          Do<pass_on>,                              Always,                                                                clause::no_recursion>,
    Row<forwarded,      On<cancel>,              cancelled,      Do<pass_on>,                              Always,                                                                req::rfc3261_16_10::cancel>,
    Row<forwarded,      On<release>,             cancelled,      Do<pass_on>,                              When<gateway>,                                                         clause::step_2>,
    Row<cancelled,      On<use_proxy, redirect>, ended,          Do<pass_on>,                              Always,                                                                clause::no_recursion, clause::status_305>>;
  // clang-format on

  // Without gateway functions there is no release; a CANCEL may be repeated, or come too late.
  using ignored =
      Rows<Ignore<forwarded, On<release>>, Ignore<cancelled, On<cancel, release>>, Ignore<ended, On<cancel, release>>>;
};

}  // namespace

const Table& table() { return compile<Entry, Definition>("ibcf-entry"); }

}  // namespace mayday::machines::entry
