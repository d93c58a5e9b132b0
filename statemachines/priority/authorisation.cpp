#include "mayday/statemachines/priority/authorisation.hpp"

#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::authorisation {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts24229_4_11;
namespace unknown = req::rfc4412_4_6_2;

// TS 24.229 4.11, with RFC 4412 4.6.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from        event                    to          effects                            guard                                                                        requirement
    Row<idle,       On<request>,             individual, Do<screen, note_granted, forward>, When<emergency>,                                                             clause::emergency_not_refused>,
    // Ways 2 and 3.
    Row<idle,       On<request>,             temporary,  Do<mark_temporary, forward>,       When<no(emergency), dial_string, no(serving)>,                               clause::pcscf_dial_string>,
    Row<idle,       On<request>,             temporary,  Do<mark_temporary, forward_to_as>, When<no(emergency), dial_string, serving, for_as>,                           clause::s_cscf_dial_string, clause::route_to_as, clause::route_by_ifc>,
    Row<idle,       On<request>,             refused,    Do<send_403>,                      When<no(emergency), dial_string, serving, no(for_as)>,                       clause::route_by_ifc>,
    Row<temporary,  On<message>,             temporary,  Do<screen>,                        Always,                                                                      clause::pcscf_subsequent, clause::s_cscf_subsequent>,
    Row<temporary,  On<indication>,          authorised, Do<note_granted>,                  Always,                                                                      clause::indication>,
    Row<authorised, On<indication, message>, authorised, Do<mark_granted>,                  Always,                                                                      clause::indication>,
    // Way 1.
    Row<idle,       On<request>,             individual, Do<screen, forward>,               When<no(emergency), no(dial_string), no(understood), no(demands)>,           unknown::not_understood>,
    Row<idle,       On<request>,             refused,    Do<send_417>,                      When<no(emergency), no(dial_string), no(understood), demands>,               unknown::status_417>,
    Row<idle,       On<request>,             individual, Do<screen, note_granted, forward>, When<no(emergency), no(dial_string), understood, entitled>,                  clause::subscription>,
    Row<idle,       On<request>,             refused,    Do<send_403>,                      When<no(emergency), no(dial_string), understood, no(entitled), forbids>,     req::rfc4412_4_6_4::status_403>,
    Row<idle,       On<request>,             individual, Do<screen, note_granted, forward>, When<no(emergency), no(dial_string), understood, no(entitled), no(forbids)>, clause::unauthorised>,
    Row<individual, On<message>,             individual, Do<screen>,                        When<no(vouched)>,                                                           clause::unauthorised_later>>;
  // clang-format on

  // What the network sends in such a dialog is its own affair.
  using ignored = Rows<Ignore<individual, On<indication, message>>>;
};

}  // namespace

const Table& table() { return compile<Authorisation, Definition>("authorisation"); }

}  // namespace mayday::machines::authorisation
