#include "mayday/statemachines/check/emergency/call_properties.hpp"

#include <algorithm>

#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"

namespace mayday::machines::check::call {

using emergency::Caller;
using enum Property::Kind;
namespace unregistered = req::ts24229_5_2_10_2;
namespace sos = req::ts24229_5_2_10_3;
namespace ordinary = req::ts24229_5_2_10_4;

std::vector<Property> proxy_properties() {
  return {
      {"at-most-one-outcome",
       "The caller never gets two different final outcomes.",
       never,
       two_outcomes,
       cancelled_and_refused,
       "a caller cancels and gets a failure",
       {req::rfc3261_16_7::final}},
      {"ends-in-an-outcome",
       "Every request comes to a final outcome for the caller.",
       ends,
       awaits_outcome,
       awaits_outcome,
       "a request has no outcome yet",
       {req::rfc3261_16_7::final, req::rfc3261_16_8::timer_c}},
      {"no-answer-lost",
       "The first 2xx that reaches its transaction goes to the caller, or its session is released.",
       never,
       answer_lost,
       answer_arrived,
       "a 2xx arrives",
       {req::rfc3261_16_7::success}},
      {"no-deadlock",
       "While a request or a transaction is open, some timer runs.",
       not_stuck,
       awaits_outcome | busy,
       busy,
       "a transaction is open",
       {req::rfc3261_17_1_1_2::timer_b, req::rfc3261_9_1::give_up}},
      {"no-transaction-left",
       "Every transaction ends.",
       ends,
       busy,
       busy,
       "a transaction is open",
       {req::rfc3261_17_2_1::completed, req::rfc3261_17_1_1_2::completed}},
  };
}

std::vector<Property> emergency_properties(Caller caller) {
  const auto by_clause = [&](spec::Req in_2, spec::Req in_3, spec::Req in_4) {
    return caller == Caller::unregistered ? in_2 : caller == Caller::emergency_registered ? in_3 : in_4;
  };
  const auto failover = by_clause(unregistered::failover, sos::failover, ordinary::failover);
  const auto exhaustion = by_clause(unregistered::exhaustion, sos::exhaustion, ordinary::all_tried);
  auto all = proxy_properties();
  all.at(1).requirements.push_back(exhaustion);
  all.insert(all.end(), {
                            {"no-refusal-while-untried",
                             "No emergency request is refused while an E-CSCF is untried, on no response at all, a 480 "
                             "or a transport error.",
                             never,
                             refused_too_early,
                             refused_as_unavailable,
                             "a request is refused after all were tried",
                             {failover}},
                            {"no-e-cscf-twice",
                             "No E-CSCF is tried twice.",
                             never,
                             tried_twice,
                             refused_as_unavailable,
                             "a request is refused after all were tried",
                             {failover, exhaustion}},
                            {"no-try-after-cancel",
                             "No further E-CSCF is tried once the caller has cancelled.",
                             never,
                             tried_after_cancel,
                             cancelled_and_refused,
                             "a caller cancels and gets a failure",
                             {req::ts24229_5_2_10_1::cancel_ends_search}},
                            {"no-redial-after-cancel",
                             "The P-CSCF does not tell a caller who cancelled to redial, with a 380 of its own.",
                             never,
                             told_to_redial,
                             cancelled_and_refused,
                             "a caller cancels and gets a failure",
                             {by_clause(unregistered::exhaustion, sos::exhaustion, ordinary::after_cancel)}},
                        });
  if (caller != Caller::registered) {
    all.push_back({"only-emergencies-leave",
                   "Nothing but an emergency request is forwarded for this caller.",
                   never,
                   ordinary_request_left,
                   ordinary_and_refused,
                   "another request is turned away",
                   {caller == Caller::unregistered ? unregistered::non_emergency : sos::status_403}});
  }
  return all;
}

bool is_emergency_request(Caller caller, Facts<emergency::Fact> facts) {
  using emergency::Fact;
  const bool inspected =
      caller != Caller::registered || !facts.has(Fact::private_traffic) || facts.has(Fact::detect_private);
  return inspected && facts.has(Fact::listed);
}

Labels labels_of(const State& state) {
  const auto seen = [&](Labels any) { return (state.seen & any) != 0; };
  const auto open_client = [](const Transaction& one) {
    return one.state != 0 && one.state != static_cast<Byte>(client::State::terminated);
  };
  const auto open_server = [](const Transaction& one) {
    return one.state != 0 && one.state != static_cast<Byte>(server::State::terminated);
  };
  Labels labels = state.seen;
  if (seen(requested) && !seen(got_success | got_failure | got_nothing)) labels |= awaits_outcome;
  if (seen(answer_arrived) && !seen(got_success | answer_released)) labels |= answer_lost;
  if (seen(caller_cancelled) && seen(got_failure)) labels |= cancelled_and_refused;
  if (!seen(is_emergency) && seen(got_failure | got_nothing)) labels |= ordinary_and_refused;
  if (open_server(state.server) || open_server(state.cancel_server) || open_client(state.cancel_client) ||
      open_client(state.bye_client) || std::ranges::any_of(state.attempts, open_client, &Attempt::client)) {
    labels |= busy;
  }
  return labels;
}

}  // namespace mayday::machines::check::call
