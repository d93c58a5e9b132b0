#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/priority.hpp"

// The last paragraphs of TS 24.229 5.2.10.2 to 5.2.10.4, and 4.11 on later messages.
namespace mayday::audit {
namespace {

/// The Record-Route values that were added beyond the node, nearest first (RFC 3261 12.1.2).
std::optional<Uris> route_of(const Leg& leg) {
  auto route = uris_in(*leg.response, "Record-Route");
  const auto upstream = uris_in(*leg.forwarded, "Record-Route");
  if (leg.response->flaw || upstream.empty() || route.size() < upstream.size()) return std::nullopt;
  const auto own = route.end() - static_cast<std::ptrdiff_t>(upstream.size());
  if (!same_uris({own, route.end()}, upstream)) return std::nullopt;
  route.erase(own, route.end());
  std::ranges::reverse(route);
  return route.empty() || route.front().params.has("lr") ? std::optional(route) : std::nullopt;
}

void check_dialog_route(const Case& the, const Origination& call) {
  namespace clause = req::ts24229_5_2_10_2;
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  const auto* const sent = exchange.forwarded();
  const bool in_clause = call.caller == Origination::Caller::unregistered && call.treated;
  const auto rule = sip::is_target_refresh(request.method()) ? clause::target_refresh : clause::subsequent;
  if (in_clause) check_passed_on(the, clause::subsequent_responses, clause::subsequent_responses);
  if (sent == nullptr) return in_clause ? check_delivered(the, rule) : void();
  const auto due = exchange.leg && !exchange.back_to_back ? route_of(*exchange.leg) : std::nullopt;
  if (!due) return;
  const bool ue_follows = same_uris(route_beyond_node(the, request), *due);
  the.check_field(in_clause && ue_follows ? rule : req::ts24229_5_2_6_3::dialog_check,
                  same_uris(uris_in(*sent, "Route"), *due), *sent, "Route", "the dialog's route: " + text_of(*due));
}

void check_later_priority(const Case& the, const Origination& call, const Seen& sent) {
  namespace clause = req::ts24229_4_11;
  const auto& exchange = the.exchange;
  if (!call.config.priority || !exchange.leg || call.forwarded == nullptr || call.treated) return;
  const auto& scheme = *call.config.priority;
  const auto passed = understood_in(sent, scheme);
  if (scheme.after_dial_string(call.request.message.uri())) {
    const auto indicated = exchange.leg->indication ? understood_in(*exchange.leg->indication, scheme) : Texts();
    if (!indicated.empty()) {
      const auto latest = understood_in(*exchange.leg->response, scheme);
      the.check_field(clause::indication,
                      includes_all(passed, indicated) || (!latest.empty() && includes_all(passed, latest)), sent,
                      "Resource-Priority", "the values of the backward indication, as " + indicated.front());
    } else {
      // What counts as an indication is left open by the clause.
      the.lenient().check_field(clause::pcscf_subsequent, passed.empty(), sent, "Resource-Priority",
                                "no priority without a backward indication");
    }
    return;
  }
  const auto* const binding = std::any_cast<const Sender&>(exchange.context).binding.get();
  if (binding == nullptr || !binding->priorities_known) return;
  const auto granted = understood_in(*call.forwarded, scheme);
  auto readings = the.subject.readings;
  readings.take(reading::subscribed_level::up_to);
  for (const auto& value : understood_in(*exchange.request, scheme)) {
    if (contains(granted, value) || binding->priorities.allows(binding->identities, value, scheme, readings)) continue;
    the.check_field(clause::unauthorised_later, !contains(passed, value), sent, "Resource-Priority",
                    value + " is removed");
  }
}

void check_from_caller(const Case& the, const Origination& call) {
  const auto& exchange = the.exchange;
  const bool emergency = call.treated && call.match != Origination::Match::no;
  check_dialog_route(the, call);
  check_responses_cross(the, call.config, true);
  const auto* const sent = exchange.forwarded();
  if (sent == nullptr) return;
  check_from_ue(the, *exchange.request, *sent, call.config, emergency);
  check_later_priority(the, call, *sent);
  if (emergency && !call.config.esnet.empty()) {
    call.within(the).check_field(call.clause().subsequent_esnet, has_esnet(*sent), *sent, "Resource-Priority",
                                 "Resource-Priority in the namespace esnet");
  }
}

// Step 2, and the paragraph on target refresh requests.
void check_gruu(const Case& the, const Origination& call) {
  const auto& exchange = the.exchange;
  const auto contact = uris_in(call.request, "Contact");
  if (!call.treated || call.binding == nullptr || !exchange.leg || exchange.leg->moved || contact.empty() ||
      !contact.front().params.has("gr") || !sip::is_target_refresh(exchange.request->method()) ||
      !sip::equivalent(contact.front(), exchange.request->envelope.uri)) {
    return;
  }
  const auto& clause = call.clause();
  check_delivered(the, clause.gruu_refresh);
  const auto* const sent = exchange.forwarded();
  if (sent == nullptr) return;
  const auto& port = call.binding->protected_port;
  const Address due{call.request.from.ip, port.value_or(call.request.from.port)};
  const auto named = the.subject.locate(sent->message.uri());
  const auto expected = "a Request-URI with " + due.text();
  the.check(clause.gruu_rewrite, named && named->ip == due.ip, *sent, expected, sent->message.start_line());
  if (!named || named->ip != due.ip) return;
  the.check(port ? clause.gruu_protected : clause.gruu_unprotected, named == due, *sent, expected,
            sent->message.start_line());
}

}  // namespace

void check_within_dialog(const Case& the, const emergency::Config& config) {
  const auto& exchange = the.exchange;
  const auto* const sent = exchange.forwarded();
  if (!exchange.origin) {
    if (!the.subject.complete || exchange.doubtful || exchange.is("ACK")) return;
    const auto rule = req::ts24229_5_2_6_3::dialog_check;
    if (sent != nullptr)
      return the.check(rule, false, *sent, "a refusal, since there is no such dialog", "it is forwarded");
    if (exchange.final() != nullptr) the.held(rule);
    return;
  }
  const auto& origin = *exchange.origin;
  const auto& sender = std::any_cast<const Sender&>(origin.context);
  const Origination call(*origin.request, origin.forwarded.get(), sender, the.subject, config);
  if (!call.from_ue() && sender.state != Sender::State::network) return;
  if (call.from_ue() && exchange.from_caller) return check_from_caller(the, call);
  const bool from_ue = !call.from_ue() && !exchange.from_caller;
  if (call.from_ue()) check_gruu(the, call);
  check_responses_cross(the, config, from_ue);
  if (sent == nullptr) return;
  if (from_ue) {
    check_from_ue(the, *exchange.request, *sent, config, false);
  } else {
    check_to_ue(the, *exchange.request, *sent);
  }
}

}  // namespace mayday::audit
