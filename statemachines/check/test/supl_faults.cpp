#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/check/test/faults.hpp"

namespace mayday::machines::check {
namespace {

const FaultsOf set("set",
                   {{"position-only-to-authenticated", "set-handshake/offered_both+certificate[trusted,named]/negate"},
                    {"position-only-in-emergency", "set-call/no_call+init/redirect"},
                    {"position-only-in-emergency", "set-call/just_ended+window_over/drop"},
                    {"falls-back-at-most-once", "set-handshake/gba+error[unknown_key,retry]/redirect"},
                    {"whitelisted-first", "set-queue/busy+over[waiting,!listed]/negate"},
                    {"genuine-e-slp-is-reached", "set-handshake/positioning+refusal/redirect"},
                    {"genuine-e-slp-is-reached", "", reading::unknown_btid::literal}});

const FaultsOf e_slp("e-slp", {{"serves-only-the-caller", "e-slc/open+pos_init[names_session,own]/negate"},
                               {"insecure-only-if-allowed", "e-slc/idle+pos_init[insecure_allowed]/negate"},
                               {"caller-is-not-refused", "", reading::unknown_address::refuse},
                               {"gba-where-possible", "e-slc/idle+hello[!psk_offered]/negate"}});

}  // namespace
}  // namespace mayday::machines::check
