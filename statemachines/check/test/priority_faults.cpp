#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/check/test/faults.hpp"

namespace mayday::machines::check {
namespace {

const FaultsOf authorisation("authorisation",
                             {{"only-authorised-priority", "authorisation/individual+message[!vouched]/drop"},
                              {"only-authorised-priority",
                               "pin/idle+request[dial_string,complete,!by_profile,answers,!locked,right_pin]/negate"},
                              {"no-priority-before-indication", "authorisation/temporary+message/drop"},
                              {"authorised-priority-arrives", "pin/idle+request[dial_string,complete,by_profile]/drop"},
                              {"emergency-not-refused", "authorisation/idle+request[emergency]/drop"}});

const FaultsOf signed_priority(
    "signed-priority", {{"verified-only-if-authorised", "signing/idle+request[marked,vouched,permitted]/negate"},
                        {"verified-only-if-authorised", "admission/judging+next[valid,!seen]/negate"},
                        {"one-call-for-a-token", "", reading::replay::freshness_only},
                        {"one-call-for-a-token", "admission/admitted+answered/drop"},
                        {"no-unverified-priority", "admission/idle+request[mps,!marked,demands,emergency]/negate"},
                        {"untouched-call-is-verified", "admission/judging+next[valid,seen,same_call]/drop"},
                        {"emergency-never-dropped", "admission/failed+next[rejects,!emergency]/negate"},
                        {"emergency-never-dropped", "signing/authorised+next[signable,stale_date,emergency]/drop"},
                        {"no-endless-fetch", "admission/fetching+fetched/drop"}});

const FaultsOf ibcf("ibcf", {{"enters-screened", "ibcf-entry/screened+next[!always_private,!indicated]/negate"},
                             {"no-orig-from-outside", "", reading::hidden_orig::literal},
                             {"emergency-goes-to-e-cscf", "", reading::emergency_route::literal},
                             {"emergency-goes-to-e-cscf", "", reading::unknown_method_emergency::literal},
                             {"recurses-only-on-305", "ibcf-entry/forwarded+cancel/redirect"},
                             {"answered-or-under-way", "ibcf-entry/forwarded+redirect/drop"}});

const FaultsOf ibcf_session("ibcf-session", {{"held-while-alive", "ibcf-session/timed+expired/drop"},
                                             {"release-tells-both-ends", "ibcf-session/untimed+release[gateway]/drop"},
                                             {"no-other-bye", "ibcf-session/timed+release[gateway]/negate"}});

}  // namespace
}  // namespace mayday::machines::check
