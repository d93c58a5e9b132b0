#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/check/test/faults.hpp"

namespace mayday::machines::check {
namespace {

std::vector<Fault> faults_for(const std::string& model) {
  if (model == "registration") {
    return {{"subscribes-once-unless-emergency", "registration/unbound+accepted[!sos]/negate"},
            {"binding-ends-with-registration", "registration/ordinary+expired/drop"},
            {"no-unhandled-event", "registration/ordinary+expired/drop"},
            {"no-overlapping-guards", "registration/unbound+accepted[sos]/negate"},
            {"no-dead-row", "registration/unbound+accepted[sos]/drop"}};
  }
  std::vector<Fault> faults{{"ends-in-an-outcome", "proxy-branch/responding+timer_c/drop"},
                            {"no-answer-lost", "proxy-forwarding/cancelled+success/drop"},
                            {"no-deadlock", "invite-client/calling+timer_b/redirect"},
                            {"no-deadlock", "proxy-branch/cancelling+give_up_timer/drop"},
                            {"no-transaction-left", "non-invite-client/completed+timer_k/drop"},
                            {"no-unhandled-event", "invite-server/completed+request/drop"}};
  if (model == "proxy") {
    faults.insert(faults.end(), {{"no-overlapping-guards", "invite-client/idle+start[reliable]/negate"},
                                 {"no-dead-row", "invite-client/calling+timer_b/drop"}});
    return faults;
  }
  const std::string failover = model == "unregistered" ? "[untried]" : "[untried,!at_s_cscf]";
  faults.insert(faults.end(), {{"no-refusal-while-untried", "", reading::transport_error::service_unavailable},
                               {"no-try-after-cancel", model + "/forwarded+cancel/redirect"},
                               {"no-overlapping-guards", model + "/forwarded+silence" + failover + "/negate"},
                               {"no-dead-row", model + "/forwarded+cancel/drop"}});
  if (model == "registered") {
    faults.insert(faults.end(), {{"at-most-one-outcome", "", reading::late_answer::forward},
                                 {"no-redial-after-cancel", "", reading::after_cancel::literal}});
  } else {
    faults.insert(faults.end(), {{"no-e-cscf-twice", "", reading::exhaustion::literal},
                                 {"ends-in-an-outcome", "", reading::exhaustion::literal},
                                 {"no-redial-after-cancel", model + "/forwarded+cancel/redirect",
                                  reading::exhaustion::alternative_service},
                                 {"only-emergencies-leave", model + "/idle+request[listed]/negate"}});
  }
  return faults;
}

const FaultsOf unregistered("unregistered", faults_for("unregistered"));
const FaultsOf emergency_registered("emergency-registered", faults_for("emergency-registered"));
const FaultsOf registered("registered", faults_for("registered"));
const FaultsOf registration("registration", faults_for("registration"));
const FaultsOf proxy("proxy", faults_for("proxy"));

}  // namespace
}  // namespace mayday::machines::check
