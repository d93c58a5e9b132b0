#include "mayday/conformance/audit/ibcf/entering.hpp"
#include "mayday/conformance/audit/markings.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/ibcf.hpp"

// TS 24.229 5.10.3.2 up to step 2B, its paragraph on responses, and the dialogs that follow.
namespace mayday::audit {
namespace {

namespace entry_point = req::ts24229_5_10_3_2;

constexpr std::string_view private_indication = "P-Private-Network-Indication";
constexpr std::string_view charging_addresses = "P-Charging-Function-Addresses";

/// Returns whether the request had to be refused, or was.
bool check_orig(const Case& the, const Entering& entry) {
  const auto route = uris_in(entry.request, "Route");
  const auto* const sent = the.exchange.forwarded();
  const auto* const final = the.exchange.final();
  const bool refused = sent == nullptr && final != nullptr && final->status() == 403;
  if (std::ranges::none_of(route, has_orig) || may_be_refused(entry.request)) return refused;
  if (entry.source.trusted) {
    if (sent != nullptr) the.held(entry_point::trust);
    if (refused) {
      const auto leg_shown =
          std::ranges::any_of(the.subject.elements, [&](auto& one) { return the.shows_leg_to(one); });
      the.lenient().instead(entry_point::trust, *final, "a trusted source may ask for originating services", leg_shown);
    }
    return refused;
  }
  if (has_orig(route.front())) {
    if (sent != nullptr) the.check(entry_point::untrusted_orig, false, *sent, "a 403", "it is forwarded");
    if (sent == nullptr && (refused || !entry.source.hosts.empty())) the.check_status(entry_point::untrusted_orig, 403);
    return true;
  }
  if (sent != nullptr || refused) {
    const auto taken = refused ? reading::hidden_orig::forbid : reading::hidden_orig::literal;
    the.check(entry_point::hidden_orig, !the.subject.decides(taken) || the.subject.declares(taken),
              refused ? *final : *sent, "what the declared reading of hidden-orig says", "that is the other reading");
  }
  return refused;
}

void check_priority_screened(const Case& the, const Entering& entry, const Seen& sent) {
  auto given = values_in(entry.request, "Resource-Priority");
  // The IBCF adds these itself.
  if (sip::emergency_service_of(entry.request.envelope.uri)) std::erase(given, entry.config.esnet);
  if (entry.config.scheme.after_dial_string(entry.request.message.uri())) {
    std::erase_if(given, [&](auto& value) { return contains(entry.config.scheme.temporary(), value); });
  }
  if (entry.source.may_send_priority || given.empty()) return;
  const auto passed = values_in(sent, "Resource-Priority");
  the.check_field(entry_point::untrusted_priority, std::ranges::find_first_of(passed, given) == passed.end(), sent,
                  "Resource-Priority", "the source's values are removed");
}

// Steps 1A and 1B.
void check_private(const Case& the, const Entering& entry, const Seen& sent) {
  const auto& domain = entry.source.private_network;
  const auto values = values_in(sent, private_indication);
  const auto is_right = [&](const std::string& value) {
    return !domain.empty() && trim(std::string_view(value).substr(0, value.find(';'))) == domain;
  };
  const bool has_domain = std::ranges::any_of(values, is_right);
  if (entry.has_valid_indication()) {
    the.check_field(entry_point::step_1A_kept, has_domain, sent, private_indication, "the indication stays");
  } else if (entry.request.message.has(private_indication)) {
    the.check_field(entry_point::step_1A_removed, std::ranges::all_of(values, is_right), sent, private_indication,
                    "the indication is removed");
  }
  if (entry.source.always_private) {
    the.check_field(entry_point::step_1B, has_domain, sent, private_indication, "an indication of " + domain);
  }
}

// Steps 2 to 2B.
void check_on_path(const Case& the, const Entering& entry, const Seen& sent) {
  const auto method = entry.request.method();
  const auto event = sip::parse_token_value(entry.request.message.first("Event"));
  const bool retained = method == "SUBSCRIBE" && event && contains(entry.config.retained_events, event->value);
  const auto check = [&](spec::Req rule) {
    the.check_field(rule, record_routes(entry.request, sent), sent, "Record-Route", "the IBCF in Record-Route");
  };
  if (the.exchange.back_to_back || !sip::is_known_method(method) || !sip::may_start_dialog(method)) return;
  if (entry.config.record_route) check(entry_point::step_2B);
  if (retained) check(entry_point::step_2A);
  if (method == "INVITE" && entry.config.session_timer) check(entry_point::session_timer);
}

void check_screened_later(const Case& the, const Entering& entry, const Seen& received, const Seen& sent) {
  const auto rule = entry_point::subsequent_screening;
  if (!entry.source.may_send_priority) the.check_removed(rule, received, sent, "Resource-Priority");
  if (entry.source.private_network.empty()) the.check_removed(rule, received, sent, private_indication);
  if (entry.source.trusted) return;
  for (const std::string_view name : {"P-Charging-Vector", "P-Charging-Function-Addresses", "Feature-Caps",
                                      "P-Asserted-Identity", "Priority-Verstat"}) {
    the.check_removed(rule, received, sent, name);
  }
}

void check_later_request(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  const auto* const sent = exchange.forwarded();
  const auto& first_sent = exchange.origin->forwarded;
  if (exchange.from_caller) {
    const Entering now{request, entry.config, entry.config.neighbour({.remote = request.from})};
    if (sent != nullptr) check_screened_later(the, now, request, *sent);
  } else if (request.from.ip == entry.request.from.ip && first_sent && first_sent->to.ip != request.from.ip &&
             !contains(entry.config.proxy.callee_hosts, request.from.ip) && !entry.source.trusted) {
    if (sent != nullptr) {
      the.check(entry_point::direction, false, *sent, "no request of the callee's from the caller's side",
                "it is forwarded");
    } else if (exchange.final() != nullptr && exchange.final()->status() >= 400) {
      the.held(entry_point::direction);
    }
  }
  if (exchange.is("NOTIFY") && entry.request.method() == "SUBSCRIBE" && sent != nullptr && first_sent &&
      record_routes(entry.request, *first_sent) && !exchange.back_to_back) {
    the.check_field(req::rfc6665_4_3::notify, record_routes(request, *sent), *sent, "Record-Route",
                    "the IBCF in Record-Route");
  }
}

// Steps 1 and 2C, for a request that is not seen going on. A stranger's may be turned away by policy.
void check_not_entered(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  if (entry.source.hosts.empty() || may_be_refused(entry.request) ||
      (!entry.source.trusted && std::ranges::any_of(uris_in(entry.request, "Route"), has_orig))) {
    return;
  }
  if (exchange.is("INVITE") && exchange.responses.empty()) check_trying(the, entry_point::step_1);
  if (!entry.is_emergency() || entry.config.e_cscf.empty() || !sip::is_known_method(entry.request.method())) return;
  const auto leg_shown = the.shows_leg_to(the.subject.locate(entry.config.e_cscf));
  const auto* const expected = "the request is forwarded to an E-CSCF";
  if (check_swallowed(the, entry_point::step_2C, leg_shown, expected)) return;
  if (const auto* const final = exchange.final(); final != nullptr && is_not_recognised(final->status())) {
    // A 403 may be screening by local policy.
    return the.lenient(final->status() == 403).instead(entry_point::step_2C, *final, expected, leg_shown);
  }
  the.undecided(entry_point::step_2C, "the request is not seen going on");
}

// A session or subscription is served for as long as it lasts.
void check_duration(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  if (!exchange.leg || !exchange.leg->expires || exchange.leg->ended) return;
  const auto left = *exchange.leg->expires - exchange.first().at;
  const bool session = entry.request.method() == "INVITE";
  if (session && !entry.config.session_timer) return;
  if (!exchange.request) {
    if (session && exchange.is("BYE") && !via_at(exchange.first(), 1) && std::chrono::abs(left) < reaction) {
      the.instead(req::rfc4028_8_3::no_bye, exchange.first(), "no BYE when the session expires");
    }
    return;
  }
  if (left > reaction) return session ? check_delivered(the, req::rfc4028_8_2::expiration) : void();
  const auto* const outcome = exchange.forwarded() != nullptr ? exchange.forwarded() : exchange.final();
  if (outcome == nullptr || -left < (session ? Micros() : the.subject.timeout()) + reaction) return;
  const bool forgotten = exchange.forwarded() == nullptr;
  if (forgotten && !the.shows_leg_to(exchange.leg->forwarded->to)) return;
  the.check(session ? req::rfc4028_8_3::forget : entry_point::step_2A_duration, forgotten, *outcome,
            "the dialog is forgotten once it has run out", "it is forwarded");
  if (session && forgotten) the.held(req::rfc4028_8_3::no_bye);
}

}  // namespace

void check_entry(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  if (exchange.branches.empty()) check_not_entered(the, entry);
  if (check_orig(the, entry)) return;
  if (exchange.is("INVITE") && exchange.forwarded() != nullptr) check_trying(the, entry_point::step_1);
  for (const auto& branch : exchange.branches) {
    const auto& sent = *branch.request;
    if (!entry.source.trusted) {
      the.check_removed(entry_point::charging_vector, entry.request, sent, "P-Charging-Vector");
      the.check_removed(entry_point::charging_addresses, entry.request, sent, charging_addresses);
      the.check_removed(entry_point::feature_caps, entry.request, sent, "Feature-Caps");
      the.check_removed(req::rfc3325_5::untrusted_domain, entry.request, sent, "P-Asserted-Identity");
      the.check_removed(entry_point::untrusted_priority, entry.request, sent, "Priority-Verstat");
    }
    check_priority_screened(the, entry, sent);
    check_private(the, entry, sent);
    check_on_path(the, entry, sent);
  }
  check_entry_route(the, entry);
  if (exchange.is("INVITE")) check_session_timer(the, entry);
  for (const auto& response : exchange.responses) {
    if (const auto* const source = exchange.source_of(*response)) {
      the.check_removed(entry_point::response_screened, *source, *response, charging_addresses);
    }
  }
}

void check_entered_dialog(const Case& the, const Entering& entry) {
  const auto& exchange = the.exchange;
  check_duration(the, entry);
  if (!exchange.request) return;
  check_later_request(the, entry);
  if ((exchange.is("INVITE") || exchange.is("UPDATE")) && entry.request.method() == "INVITE")
    check_session_timer(the, entry);
  for (const auto& response : exchange.responses) {
    const auto* const source = exchange.from_caller ? nullptr : exchange.source_of(*response);
    if (source != nullptr) check_screened_later(the, entry, *source, *response);
  }
}

}  // namespace mayday::audit
