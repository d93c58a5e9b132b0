#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/priority.hpp"

// The P-CSCF as the authorisation point of TS 24.229 4.11.
namespace mayday::audit {
namespace {

/// What the subscription says of one value that a request asks for.
struct Entitlement {
  bool exact = false;
  bool covered = false;  ///< By a higher level of its namespace, or exactly.
  spec::Req denial = req::ts24229_4_11::unauthorised;
};

Entitlement entitlement_to(const Origination& call, const std::string& value) {
  const auto& scheme = *call.config.priority;
  const auto& binding = *call.binding;
  auto used = call.privileged() ? uris_in(call.request, "P-Asserted-Identity") : Uris();
  if (used.empty()) used = call.preferred();
  Texts identities;
  for (const auto& uri : used) identities.emplace_back(uri.text);
  if (identities.empty()) identities = {binding.identities.front()};
  const auto allows = [&](const Texts& who, const std::string& what, spec::Choice level) {
    spec::Readings readings;
    readings.take(level);
    return scheme.rank(what) && binding.priorities.allows(who, what, scheme, readings);
  };
  Entitlement found{allows(identities, value, reading::subscribed_level::exact),
                    allows(identities, value, reading::subscribed_level::up_to)};
  const auto same_level = [&](const std::string& other) {
    return other.ends_with(value.substr(value.find('.'))) &&
           allows(identities, other, reading::subscribed_level::exact);
  };
  if (allows(binding.identities, value, reading::subscribed_level::exact)) {
    found.denial = req::ts24229_4_11::per_identity;
  } else if (std::ranges::any_of(scheme.values(), same_level)) {
    found.denial = req::ts24229_4_11::unrelated_namespaces;
  }
  return found;
}

void check_refusal(const Case& the, const Origination& call, const Texts& asked) {
  const auto* const final = the.exchange.final();
  if (final == nullptr || final->status() != 403 || may_be_refused(call.request)) return;
  const auto& route = call.binding->service_route;
  const bool leg_shown = the.shows_leg_to(route.empty() ? std::nullopt : the.subject.locate(route.front()));
  const auto is_exact = [&](const std::string& value) { return entitlement_to(call, value).exact; };
  if (std::ranges::all_of(asked, is_exact)) {
    // A 403 may have another cause than priority.
    the.lenient().instead(req::ts24229_4_11::subscription, *final, "the subscribed priority is authorised", leg_shown);
  } else if (leg_shown) {
    the.held(req::rfc4412_4_6_4::status_403);
    for (const auto& value : asked) {
      if (const auto entitlement = entitlement_to(call, value); !entitlement.covered) the.held(entitlement.denial);
    }
  }
}

void check_value(const Case& the, const Origination& call, const Seen& sent, const std::string& value) {
  namespace clause = req::ts24229_4_11;
  const auto entitlement = entitlement_to(call, value);
  const bool passed = has_tag(sent, "Resource-Priority", value);
  if (entitlement.exact) {
    the.check_field(clause::subscription, passed, sent, "Resource-Priority", value + ", which is subscribed, stays");
  } else if (entitlement.covered) {
    const auto taken = passed ? reading::subscribed_level::up_to : reading::subscribed_level::exact;
    the.check_field(clause::higher_covers_lower, !the.subject.decides(taken) || the.subject.declares(taken), sent,
                    "Resource-Priority", "what the declared reading of subscribed-level says of " + value);
  } else {
    the.check_field(entitlement.denial, !passed, sent, "Resource-Priority",
                    value + ", which is not subscribed, is removed");
    if (the.subject.declares(reading::unauthorised_priority::forbid) && !call.treated) {
      the.lenient().check(req::rfc4412_4_6_4::status_403, false, sent, "a 403, by the declared reading",
                          "it is forwarded");
    }
  }
}

}  // namespace

void check_priority(const Case& the, const Origination& call) {
  if (!call.config.priority || call.caller != Origination::Caller::registered) return;
  const auto& scheme = *call.config.priority;
  if (call.match == Origination::Match::no) {
    if (check_dial_string(the, req::ts24229_4_11::pcscf_dial_string, scheme)) return;
    check_not_understood(the, scheme);
  }
  auto asked = understood_in(call.request, scheme);
  if (!call.config.esnet.empty()) std::erase_if(asked, is_esnet);
  if (asked.empty() || call.request.flaw) return;
  if (!call.binding->priorities_known && !the.subject.complete) {
    return the.undecided(req::ts24229_4_11::subscription, "the user's subscription is not in the capture");
  }
  if (call.forwarded == nullptr) return check_refusal(the, call, asked);
  for (const auto& value : asked) check_value(the, call, *call.forwarded, value);
}

}  // namespace mayday::audit
