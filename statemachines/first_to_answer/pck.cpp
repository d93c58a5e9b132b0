#include "mayday/statemachines/first_to_answer/pck.hpp"

#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/msm.hpp"

namespace mayday::machines::pck {
namespace {

using enum State;
using enum Event;
using enum Fact;
using enum Effect;
namespace clause = req::ts33180_7_2_4_2;
namespace setup = req::ts33180_7_2_4_3;
namespace media = req::ts33180_7_2_4_4;
namespace mikey = req::rfc6509_2_2_2;

// TS 33.180 7.2.4.2 to 7.2.4.4. "caller_keys" is the reading pck-maker=caller.
struct Definition {
  // clang-format off
  using rows = Rows<
    //  from      event          to        effects                       guard                                                        requirement
    Row<idle,     On<answering>, ended,    Do<fail>,                     When<encrypted, no(caller_keys), no(can_seal)>,              clause::no_keys>,
    Row<idle,     On<answering>, given,    Do<make_key, send_answer>,    When<encrypted, no(caller_keys), can_seal>,                  setup::step_7, clause::answerer_parties, clause::id_pair, clause::fresh_key>,
    Row<idle,     On<answering>, awaiting, Do<send_answer, start_timer>, When<encrypted, caller_keys>,                                setup::no_key_in_answer>,
    Row<idle,     On<answering>, clear,    Do<send_answer>,              When<no(encrypted)>,                                         clause::clear_call>,
    Row<idle,     On<answered>,  awaiting, Do<send_notice, start_timer>, When<encrypted, no(caller_keys), wrong_kms>,                 setup::redirect>,
    Row<idle,     On<answered>,  ended,    Do<fail>,                     When<encrypted, no(caller_keys), no(wrong_kms), no(usable)>, mikey::verify>,
    Row<idle,     On<answered>,  keyed,    Do<take_key>,                 When<encrypted, no(caller_keys), no(wrong_kms), usable>,     setup::step_8_extract>,
    Row<idle,     On<answered>,  ended,    Do<fail>,                     When<encrypted, caller_keys, no(can_seal)>,                  clause::no_keys>,
    Row<idle,     On<answered>,  offered,  Do<make_key, send_offer>,     When<encrypted, caller_keys, can_seal>,                      setup::step_9, clause::caller_parties, clause::fresh_key>,
    Row<idle,     On<answered>,  clear,    Do<>,                         When<no(encrypted)>,                                         clause::clear_call, setup::key_before_media>,
    Row<awaiting, On<offer>,     awaiting, Do<redirect_offer>,           When<wrong_kms>,                                             setup::redirect>,
    Row<awaiting, On<offer>,     ended,    Do<refuse_offer, fail>,       When<no(wrong_kms), no(usable)>,                             mikey::verify>,
    Row<awaiting, On<offer>,     keyed,    Do<take_key, accept_offer>,   When<no(wrong_kms), usable>,                                 setup::step_9_take>,
    Row<awaiting, On<timeout>,   ended,    Do<fail>,                     Always,                                                      clause::key_timeout>,
    Row<given,    On<notice>,    offered,  Do<make_key, send_offer>,     When<can_seal>,                                              setup::retry, clause::fresh_key>,
    Row<given,    On<notice>,    ended,    Do<fail>,                     When<no(can_seal)>,                                          clause::no_keys>,
    Row<offered,  On<redirect>,  offered,  Do<make_key, send_offer>,     When<can_seal>,                                              setup::retry, clause::fresh_key>,
    Row<offered,  On<redirect>,  ended,    Do<fail>,                     When<no(can_seal)>,                                          clause::no_keys>,
    Row<offered,  On<accepted>,  keyed,    Do<>,                         Always,                                                      setup::step_9>,
    Row<offered,  On<refused>,   ended,    Do<fail>,                     Always,                                                      clause::key_timeout>,
    Row<given,    On<talk>,      given,    Do<send_protected>,           When<confirmed>,                                             media::protect>,
    Row<given,    On<packet>,    given,    Do<play_protected>,           Always,                                                      media::unprotect>,
    Row<keyed,    On<talk>,      keyed,    Do<send_protected>,           Always,                                                      media::protect>,
    Row<keyed,    On<packet>,    keyed,    Do<play_protected>,           Always,                                                      media::unprotect>,
    Row<clear,    On<talk>,      clear,    Do<send_clear>,               When<confirmed>,                                             clause::clear_call>,
    Row<clear,    On<packet>,    clear,    Do<play_clear>,               Always,                                                      clause::clear_call>>;
  // clang-format on

  // No media before the key, nor from an answerer that has had no ACK.
  using ignored = Rows<Ignore<awaiting, On<talk, packet>>, Ignore<offered, On<talk, packet>>, Ignore<given, On<talk>>,
                       Ignore<clear, On<talk>>>;
};

}  // namespace

const Table& table() { return compile<Keying, Definition>("pck"); }

}  // namespace mayday::machines::pck
