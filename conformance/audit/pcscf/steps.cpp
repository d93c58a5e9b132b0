#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"

// The numbered steps of TS 24.229 5.2.10.2 to 5.2.10.4, but for step 1C.
namespace mayday::audit {
namespace {

// Step 1.
void check_service_urn(const Case& the, const Origination& call, const Seen& sent) {
  const auto line = sent.message.start_line();
  if (!call.dialled()) {
    return the.check(call.clause().urn, sip::equivalent(sent.envelope.uri, call.request.envelope.uri), sent,
                     "the Request-URI " + std::string(call.request.message.uri()), line);
  }
  const auto service = sip::emergency_service_of(sent.envelope.uri);
  the.check(call.clause().number, service && contains(call.services, *service), sent,
            "the Request-URI urn:service:" + call.services.front(), line);
}

// Step 4 of 5.2.10.2. Under either reading the value ends up in a response.
void check_keep(const Case& the, const Seen& request) {
  const auto& via = request.envelope.via;
  const auto host = canonical_ip(via.host);
  const auto* const final = the.exchange.final();
  if (!via.params.has("keep") || !host || host == request.from.ip || !the.exchange.is("INVITE") || final == nullptr ||
      final->status() >= 300) {
    return;
  }
  const auto has_value = [](const SeenPtr& one) { return !one->envelope.via.params.value("keep").empty(); };
  const auto forwarded = via_at(*the.exchange.forwarded(), 1);
  const bool given =
      std::ranges::any_of(the.exchange.responses, has_value) || (forwarded && !forwarded->params.value("keep").empty());
  the.check_field(req::ts24229_5_2_10_2::step_4, given, *final, "Via", "a value for the keep parameter");
}

void check_unregistered(const Case& the, const Origination& call, const Seen& sent, bool first) {
  namespace clause = req::ts24229_5_2_10_2;
  const auto& request = call.request;
  if (first) {
    the.check_field(clause::step_2, call.e_cscf_on_top(sent).has_value(), sent, "Route",
                    "an E-CSCF as the topmost Route");
    check_keep(the, request);
    check_passed_on(the, clause::responses, clause::responses);
  }
  if (sip::may_start_dialog(request.method()) && sip::is_known_method(request.method()) && !the.exchange.back_to_back) {
    the.check_field(clause::step_3, record_routes(request, sent), sent, "Record-Route", "the P-CSCF in Record-Route");
  }
  if (!call.config.ibcf.empty()) {
    the.check_field(clause::step_3_no_ibcf, the.subject.locate(call.config.ibcf) != sent.hop, sent, "Route",
                    "the request does not go to the IBCF");
  }
  if (const auto preferred = uris_in(request, "P-Preferred-Identity"); !preferred.empty()) {
    the.check_field(clause::step_3_preferred_identity, same_uris(preferred, uris_in(sent, "P-Preferred-Identity")),
                    sent, "P-Preferred-Identity", shown(request, "P-Preferred-Identity"));
  }
  const auto icid_of = [](const Seen& seen) {
    const auto vector = sip::parse_charging_vector(seen.message.first("P-Charging-Vector"));
    return vector ? vector->value("icid-value") : std::string_view();
  };
  the.check_field(clause::step_3A, !icid_of(sent).empty() && icid_of(sent) != icid_of(request), sent,
                  "P-Charging-Vector", "a P-Charging-Vector with an icid-value of the P-CSCF's");
}

// Steps 1A and 1B.
void check_registered_route(const Case& the, const Origination& call, const Seen& sent) {
  const auto& clause = call.clause();
  auto route = uris_in(sent, "Route");
  const bool direct = call.e_cscf_on_top(sent).has_value();
  const bool to_ibcf = !call.config.ibcf.empty() && the.subject.locate(call.config.ibcf) == sent.hop;
  const bool by_policy = call.config.route_via_s_cscf;
  // Where the UE is attached is known only second-hand, so the other way only warns.
  const bool via_s_cscf = by_policy && (call.location.known ? call.location.in_own_network : !direct);
  const auto located = the.lenient(by_policy && via_s_cscf == direct);
  if (!via_s_cscf) {
    if (!call.config.ibcf.empty())
      located.check_field(clause.no_ibcf, !to_ibcf, sent, "Route", "no routing to the IBCF");
    return located.check_field(clause.route, direct && route.size() == 1, sent, "Route", "an E-CSCF as the only Route");
  }
  const bool at_bottom = !route.empty() && (call.e_cscf_of(route.back()) || !the.subject.locate(route.back().text));
  const auto& due = call.binding->service_route;
  const auto s_cscf = due.empty() ? std::nullopt : the.subject.locate(due.front());
  if (direct && s_cscf && the.vantage().saw_connect(*s_cscf, call.request.at)) return;
  if (!direct) {
    const bool beyond = route.size() > due.size();
    located.check_field(clause.bottommost_route, at_bottom && beyond, sent, "Route",
                        "an E-CSCF as the bottommost Route");
  }
  if (due.empty()) return;
  route.resize(std::min(route.size(), due.size()));
  const auto same = [](const sip::Uri& uri, const std::string& entry) { return sip::equivalent(uri.text, entry); };
  located.check_field(clause.service_route, !to_ibcf && std::ranges::equal(route, due, same), sent, "Route",
                      "the Service-Route, which starts with <" + due.front() + ">");
}

}  // namespace

void check_emergency_steps(const Case& the, const Origination& call, const Seen& sent, bool first) {
  check_service_urn(the, call, sent);
  if (call.caller == Origination::Caller::unregistered) {
    check_unregistered(the, call, sent, first);
  } else if (first && call.binding != nullptr) {
    check_registered_route(the, call, sent);
  }
  if (!call.config.esnet.empty()) {
    the.check_field(call.clause().esnet, has_esnet(sent), sent, "Resource-Priority",
                    "Resource-Priority in the namespace esnet");
  }
}

}  // namespace mayday::audit
