#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/spec/ids/sip.hpp"

// Whether a UE's initial request was taken for what it is: TS 24.229 5.2.10.1, and the first paragraphs of 5.2.10.2 to
// 5.2.10.4.
namespace mayday::audit {
namespace {

bool shows_e_cscf_leg(const Case& the, const Origination& call) {
  return std::ranges::any_of(call.config.e_cscfs, [&](auto& uri) { return the.shows_leg_to(the.subject.locate(uri)); });
}

spec::Req port_rule(const Seen& request) {
  return request.to.port == sip::default_port ? req::ts24229_5_2_10_1::default_port
                                              : req::ts24229_5_2_10_1::advertised_port;
}

void check_not_forwarded(const Case& the, const Origination& call) {
  using Caller = Origination::Caller;
  const auto* const final = the.exchange.final();
  if (may_be_refused(call.request) || (call.caller == Caller::unknown && !call.config.allow_unregistered)) return;
  const auto leg_shown = shows_e_cscf_leg(the, call);
  const bool not_taken = the.exchange.responses.empty() && call.caller == Caller::unregistered;
  if (check_swallowed(the.lenient(!call.firm), not_taken ? port_rule(call.request) : call.list, leg_shown,
                      "the emergency request is taken and forwarded")) {
    return;
  }
  if (!the.exchange.is("INVITE") || !the.exchange.cancels.empty()) return;
  if (final != nullptr && (final->status() == 417 || (final->status() == 403 && call.config.priority &&
                                                      call.request.message.has("Resource-Priority")))) {
    the.instead(req::ts24229_4_11::emergency_not_refused, *final, "the emergency request is forwarded", leg_shown);
  } else if (final != nullptr && final->status() == 400 && call.caller == Caller::unregistered &&
             !route_beyond_node(the, call.request).empty()) {
    the.instead(req::ts24229_5_2_10_2::step_3_no_route_check, *final, "the request is forwarded whatever its Route",
                leg_shown);
  } else if (final != nullptr && is_not_recognised(final->status())) {
    the.lenient(!call.firm).instead(call.list, *final, "the request is forwarded to an E-CSCF", leg_shown);
  } else {
    the.undecided(call.list, "the request is not seen going on");
  }
}

void check_emergency(const Case& the, const Origination& call) {
  const auto onward = route_beyond_node(the, call.request);
  if (call.treated) {
    if (call.match == Origination::Match::yes) the.held(call.list);
    if (!onward.empty()) the.held(call.clause().inspect);
    if (call.caller == Origination::Caller::unregistered) {
      the.held(port_rule(call.request));
      if (!onward.empty()) the.held(req::ts24229_5_2_10_2::step_3_no_route_check);
    }
    if (call.config.priority && call.request.message.has("Resource-Priority")) {
      the.held(req::ts24229_4_11::emergency_not_refused);
    }
  } else if (call.forwarded == nullptr) {
    check_not_forwarded(the, call);
  } else {
    const bool followed = !onward.empty() && same_uris(onward, uris_in(*call.forwarded, "Route"));
    the.lenient(!call.firm)
        .check_field(followed ? call.clause().inspect : call.list, false, *call.forwarded, "Route",
                     "the emergency treatment, for " + std::string(call.request.message.uri()));
  }
}

// RFC 3608 6 and TS 24.229 5.2.6.3.
void check_ordinary_route(const Case& the, const Origination& call, const Seen& sent) {
  auto route = uris_in(sent, "Route");
  const bool to_ibcf = !route.empty() && the.subject.leads_to(route.front(), call.config.ibcf);
  if (!call.config.ibcf.empty() && call.home != &call.config.network) {
    the.check_field(req::ts24229_5_2_6_3::ibcf, to_ibcf, sent, "Route", "the IBCF on top, for a user from elsewhere");
  }
  if (to_ibcf) route.erase(route.begin());
  const auto& due = call.binding->service_route;
  if (due.empty()) return;
  const auto same = [](const sip::Uri& uri, const std::string& entry) { return sip::equivalent(uri.text, entry); };
  the.check_field(req::rfc3608_6::service_route, std::ranges::equal(route, due, same), sent, "Route",
                  "the Service-Route, which starts with <" + due.front() + ">");
}

void check_no_emergency(const Case& the, const Origination& call) {
  using Caller = Origination::Caller;
  const auto* const sent = call.forwarded;
  const auto* const final = the.exchange.final();
  // The P-CSCF may know better than P-Access-Network-Info where a UE is.
  const auto number = sip::number_of(call.request.envelope.uri).value_or("");
  const bool elsewhere = call.caller == Caller::registered &&
                         std::ranges::any_of(call.config.roaming_partners,
                                             [&](auto& one) { return one.identifiers.numbers.contains(number); });
  const auto as_read = the.lenient(!call.firm || elsewhere);
  const auto* const expected = "no emergency treatment: no list that applies has the Request-URI";
  if (call.caller == Caller::registered) {
    if (sent == nullptr) return;
    const bool is_private = call.list == req::ts24229_5_2_10_4::private_;
    as_read.check_field(is_private ? call.list : req::ts24229_5_2_10_4::non_emergency, !call.treated, *sent, "Route",
                        expected);
    if (!call.treated) check_ordinary_route(the, call, *sent);
  } else if (call.caller == Caller::emergency_registered) {
    if (sent != nullptr) {
      as_read.check(req::ts24229_5_2_10_3::status_403, false, *sent, "a 403", "it is forwarded");
    } else if (!may_be_refused(call.request) && (the.exchange.is("INVITE") || (final && final->status() == 403))) {
      as_read.check_status(req::ts24229_5_2_10_3::status_403, 403);
    }
  } else if (call.caller == Caller::unregistered) {
    const auto rule = call.treated ? req::ts24229_5_2_10_2::identifiers : req::ts24229_5_2_10_2::non_emergency;
    if (sent != nullptr) return as_read.check(rule, false, *sent, expected, "it is forwarded");
    if (may_be_refused(call.request) || !the.exchange.is("INVITE")) return;
    if (the.subject.declares(reading::unregistered_non_emergency::forbid)) return the.check_status(rule, 403);
    if (final != nullptr && final->status() == 403 && shows_e_cscf_leg(the, call)) {
      the.check(rule, !the.subject.declares(reading::unregistered_non_emergency::ignore), *final, "no response",
                "it is answered");
    }
  }
}

void check_binding(const Case& the, const Origination& call) {
  if (call.forwarded == nullptr) {
    const auto* const final = the.exchange.final();
    if (call.sender.state == Sender::State::ended && final != nullptr && final->status() == 403 && the.is_own(*final)) {
      the.held(req::ts24229_5_2_2::binding_ends);
    }
    return;
  }
  if (call.sender.state == Sender::State::ended) {
    const auto asserted = uris_in(*call.forwarded, "P-Asserted-Identity");
    the.check_field(req::ts24229_5_2_2::binding_ends, asserted.empty(), *call.forwarded, "P-Asserted-Identity",
                    "no identity, since the registration has ended");
  } else if (call.binding != nullptr) {
    the.check_field(req::ts24229_5_2_2::binding, call.forwarded->message.has("P-Asserted-Identity"), *call.forwarded,
                    "P-Asserted-Identity", "the identity of the user who registered on this flow");
  }
}

}  // namespace

void check_originating(const Case& the, const Origination& call) {
  using Match = Origination::Match;
  const auto& exchange = the.exchange;
  const auto in_clause = call.within(the);
  if (call.caller == Origination::Caller::unregistered && !call.config.allow_unregistered) {
    const auto* const reaction_seen = exchange.responses.empty() ? call.forwarded : exchange.responses.front().get();
    if (reaction_seen != nullptr) {
      the.check(req::ts24229_5_2_10_1::registered_only, false, *reaction_seen, "the request is ignored", "it is not");
    } else if (the.subject.complete) {
      the.held(req::ts24229_5_2_10_1::registered_only);
    }
    return;
  }
  check_binding(the, call);
  const bool emergency = call.match == Match::yes || (call.match == Match::perhaps && call.treated);
  if (call.match == Match::no) check_no_emergency(the, call);
  if (emergency && !check_rejection(the, call)) check_emergency(in_clause, call);
  for (const auto& branch : exchange.branches) {
    check_from_ue(the, call.request, *branch.request, call.config, call.treated);
    check_identity(the, call, *branch.request);
    if (emergency && call.treated)
      check_emergency_steps(in_clause, call, *branch.request, &branch == &exchange.branches.front());
  }
  if (emergency && call.treated) check_failover(in_clause, call);
  if (emergency) check_alternative_service(the, call);
  check_priority(the, call);
  check_responses_cross(the, call.config, true);
}

}  // namespace mayday::audit
