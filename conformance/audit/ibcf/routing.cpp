#include <fmt/core.h>

#include "mayday/conformance/audit/ibcf/entering.hpp"
#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/ibcf.hpp"

namespace mayday::audit {
namespace {

bool goes_to_i_cscf(const Case& the, const Entering& entry, const Seen& sent) {
  const auto is_it = [&](const std::string& uri) { return the.subject.locate(uri) == sent.hop; };
  return is_it(entry.config.i_cscf) || std::ranges::any_of(entry.config.i_cscfs, is_it);
}

void check_reading(const Case& the, spec::Req rule, spec::Choice taken, const Seen& sent) {
  the.check_field(rule, !the.subject.decides(taken) || the.subject.declares(taken), sent, "Route",
                  "what the declared reading says");
}

/// Step 2C. Returns whether it decided the route.
bool check_emergency_route(const Case& the, const Entering& entry, const Seen& sent) {
  namespace clause = req::ts24229_5_10_3_2;
  if (!sip::emergency_service_of(entry.request.envelope.uri)) return false;
  const auto route = uris_in(sent, "Route");
  const auto is_e_cscf = [&](std::size_t index) {
    return index < route.size() &&
           (the.subject.leads_to(route[index], entry.config.e_cscf) ||
            (!the.subject.locate(route[index].text) && the.subject.locate(entry.config.e_cscf) == sent.hop));
  };
  const bool behind_i_cscf = !is_e_cscf(0) && is_e_cscf(1) && goes_to_i_cscf(the, entry, sent);
  const bool routed = is_e_cscf(0) || behind_i_cscf;
  if (!entry.is_emergency()) {
    const auto onward = route_beyond_node(the, entry.request);
    if (onward.empty() && !(routed && !behind_i_cscf && goes_to_i_cscf(the, entry, sent))) {
      the.check_field(clause::step_2C_private, !routed, sent, "Route", "private traffic is not routed to an E-CSCF");
    }
    return routed;
  }
  if (!sip::is_known_method(entry.request.method())) {
    check_reading(the, clause::step_2C_unknown_method,
                  routed ? reading::unknown_method_emergency::emergency : reading::unknown_method_emergency::literal,
                  sent);
    if (!routed) return false;
  } else {
    the.check_field(clause::step_2C, routed, sent, "Route", "an E-CSCF as the topmost Route");
  }
  if (routed && route_beyond_node(the, entry.request).empty()) {
    check_reading(the, clause::step_2C_then_4,
                  behind_i_cscf ? reading::emergency_route::literal : reading::emergency_route::e_cscf, sent);
  }
  return true;
}

// Steps 4 and 5.
void check_i_cscf(const Case& the, const Entering& entry, const Seen& sent) {
  namespace clause = req::ts24229_5_10_3_2;
  const auto received = uris_in(entry.request, "Route");
  const auto route = uris_in(sent, "Route");
  const auto onward = route_beyond_node(the, entry.request);
  const bool to_i_cscf = goes_to_i_cscf(the, entry, sent);
  const bool asks_orig = !received.empty() && has_orig(received.front());
  const bool has_orig_now = !route.empty() && has_orig(route.front());
  if (received.size() == 1 && onward.empty()) {
    the.check_field(entry.config.i_cscf.empty() ? clause::step_4_selected : clause::step_4_preconfigured, to_i_cscf,
                    sent, "Route", "the request goes to a configured I-CSCF");
    if (asks_orig) the.check_field(clause::step_4_orig, has_orig_now, sent, "Route", "orig in the I-CSCF's URI");
  } else if (!onward.empty() && onward.size() < received.size() && the.subject.locate(onward.front().text) &&
             !contains(the.subject.elements, *the.subject.locate(onward.front().text))) {
    check_reading(the, clause::step_4_further_routes,
                  to_i_cscf ? reading::further_routes::i_cscf : reading::further_routes::follow, sent);
  }
  if (entry.source.append_orig && !asks_orig && !route.empty()) {
    the.check_field(clause::step_5, has_orig_now, sent, "Route", "orig in the topmost Route, by the configured policy");
  }
}

void check_redirection(const Case& the, const Transaction& branch, const Seen* next) {
  namespace clause = req::ts24229_5_10_3_2;
  const auto* const redirect = branch.final();
  const auto* const outcome = next != nullptr ? next : the.exchange.final();
  if (redirect == nullptr || redirect->status() / 100 != 3 || outcome == nullptr || outcome->order < redirect->order)
    return;
  const auto contacts = uris_in(*redirect, "Contact");
  // Another I-CSCF may be tried on other grounds; recursion goes where the 3xx points.
  const bool recursed = next != nullptr && std::ranges::any_of(contacts, [&](const sip::Uri& uri) {
                          return the.subject.locate(uri.text) == next->hop || sip::equivalent(uri, next->envelope.uri);
                        });
  if (contacts.empty() || (next != nullptr && !recursed)) return;
  if (redirect->status() != 305) {
    the.check(clause::no_recursion, !recursed, *outcome, fmt::format("the {} is passed on", redirect->status()),
              "it follows the Contact");
  } else if (recursed) {
    the.check(clause::status_305, !the.subject.declares(reading::use_proxy::relay), *outcome,
              "the 305 is passed on, by the declared reading", "it follows the Contact");
  } else if (const auto& proxy = contacts.front();
             the.subject.declares(reading::use_proxy::recurse) && the.exchange.branches.size() == 1 &&
             the.exchange.cancels.empty() && proxy.scheme == sip::Scheme::sip && proxy.headers.empty() &&
             !proxy.params.has("transport") && !the.subject.names_node(proxy) && outcome->status() == 305) {
    // A gateway may have released the session, which shows only as a CANCEL after a provisional response.
    if (the.exchange.is("INVITE") && (branch.responses.front().get() == redirect || !branch.cancels.empty())) return;
    const auto address = the.subject.locate(proxy.text);
    if (address)
      the.instead(clause::status_305, *outcome, "recursion, by the declared reading", the.shows_leg_to(address));
  }
}

}  // namespace

void check_entry_route(const Case& the, const Entering& entry) {
  const auto& branches = the.exchange.branches;
  if (branches.empty()) return;
  const auto& sent = *branches.front().request;
  const auto is_shown = [&](const Address& element) { return the.shows_leg_to(element); };
  const auto onward = route_beyond_node(the, entry.request);
  const bool as_routed = !onward.empty() && the.subject.locate(onward.front().text) == sent.hop;
  const auto due =
      entry.is_emergency() ? the.subject.locate(entry.config.e_cscf) : the.subject.locate(entry.config.i_cscf);
  const bool first_is_shown =
      !the.exchange.doubtful && (due ? is_shown(*due) : std::ranges::all_of(the.subject.elements, is_shown));
  // This may be the recursion on a 305. That excuses where it goes, and not how it is marked.
  const bool may_recurse = !contains(the.subject.elements, sent.hop) && !as_routed && !first_is_shown;
  const auto routing = the.if_habitual(may_recurse);
  bool as_emergency = entry.is_emergency() && sip::is_known_method(entry.request.method());
  if (may_recurse && the.exchange.doubtful) {
    the.undecided(entry.is_emergency() ? req::ts24229_5_10_3_2::step_2C : req::ts24229_5_10_3_2::step_4_preconfigured,
                  "this may be the recursion on a 305 that the capture does not show");
  } else if (check_emergency_route(routing, entry, sent)) {
    as_emergency = entry.is_emergency();
  } else {
    check_dial_string(the, req::ts24229_4_11::ibcf_dial_string, entry.config.scheme);
    if (!entry.request.flaw) check_i_cscf(routing, entry, sent);
  }
  if (as_emergency && !entry.config.esnet.empty()) {
    the.check_field(req::ts24229_5_10_3_2::step_2C_esnet, has_esnet(sent), sent, "Resource-Priority",
                    "Resource-Priority in the namespace esnet");
  }
  for (std::size_t i = 0; i < branches.size(); ++i) {
    check_redirection(the, branches[i], i + 1 < branches.size() ? branches[i + 1].request.get() : nullptr);
  }
}

}  // namespace mayday::audit
