#include "mayday/conformance/audit/proxy_checks.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/sip.hpp"

// RFC 3261 16.7 and 16.8, and what the other checks share.
namespace mayday::audit {
namespace {

constexpr std::chrono::minutes least_timer_c{3};

void check_passed_on_once(const Case& the, const Transaction& branch, const Seen& received, spec::Req requirement) {
  const auto& exchange = the.exchange;
  const auto same = [&](const SeenPtr& other) { return same_answer(*other, received); };
  if (std::ranges::find_if(branch.responses, same)->get() != &received) return;
  if (std::ranges::any_of(exchange.responses, same)) return the.held(requirement);
  // The request may have been ended upstream by then, as for lack of resources.
  const auto* const final = exchange.final();
  const bool further_2xx =
      received.status() >= 200 && exchange.is("INVITE") && final != nullptr && final->status() < 300;
  if (final != nullptr && final->at <= received.at + crossing && !further_2xx) return;
  const bool left_behind = exchange.is_superseded(branch) || (branch.final() && branch.final()->order < received.order);
  const bool too_late =
      (exchange.is("INVITE") ? *branch.responses.front() : received).at - branch.request->at >=
          the.subject.timeout() - reaction ||
      (branch.final() != nullptr && received.at - branch.final()->at >= the.subject.timeout() - reaction);
  if (too_late || (left_behind && !further_2xx) || (received.status() < 200 && !branch.cancels.empty())) return;
  const auto copies = static_cast<std::size_t>(std::ranges::count_if(branch.responses, same));
  the.lacks(requirement, {received, received.at, copies, the.shows_upstream()},
            fmt::format("the {} is passed on to {}", received.status(), exchange.request->from.text()));
}

// A final response is due once no branch is left.
void check_final_lacking(const Case& the) {
  const auto& exchange = the.exchange;
  const Seen* last = nullptr;
  Micros due{};
  for (const auto& branch : exchange.branches) {
    if (exchange.is_superseded(branch)) continue;
    const auto* const final = branch.final();
    if (final == nullptr ? !branch.responses.empty() : final->status() < 300) return;
    due = std::max(due, final != nullptr ? final->at : branch.request->at + the.subject.timeout());
    if (final != nullptr && (last == nullptr || final->order > last->order)) last = final;
  }
  if (last == nullptr || exchange.branches.back().responses.empty()) return;
  // RFC 4320 4.2 has a proxy keep a 408 to a non-INVITE request to itself.
  if (!exchange.is("INVITE") &&
      (last->status() == 408 || due - exchange.request->at >= the.subject.timeout() - reaction))
    return;
  the.lacks(req::rfc3261_16_7::final, {*last, due, 1, the.shows_upstream()}, "a final response goes upstream");
}

void check_final(const Case& the) {
  const auto& exchange = the.exchange;
  const auto* const final = exchange.final();
  if (final == nullptr) return check_final_lacking(the);
  if (final->status() < 300) return;
  const auto other = std::ranges::find_if(
      exchange.responses, [&](const SeenPtr& one) { return one->status() >= 300 && one->status() != final->status(); });
  if (other == exchange.responses.end()) {
    the.held(req::rfc3261_16_7::final);
  } else if (!exchange.doubtful && (*other)->at - final->at < the.subject.sip.t4 && exchange.acks.empty()) {
    the.check(req::rfc3261_16_7::final, false, **other, "one final response",
              fmt::format("it follows a {}", final->status()));
  }
  const auto* const source = exchange.source_of(*final);
  const auto* const last = source != nullptr && source->status() == 503 ? source : exchange.branches.back().final();
  if (last != nullptr && last->status() == 503 && last->order < final->order) {
    the.check(req::rfc3261_16_7::status_503, final->status() != 503, *final, "a 500 in its place",
              "the 503 is passed on");
  }
}

void check_timer_c(const Case& the) {
  const auto& branch = the.exchange.branches.back();
  const auto* const final = the.exchange.final();
  if (!the.exchange.is("INVITE") || !the.exchange.cancels.empty() || branch.responses.empty()) return;
  const auto* const gave_up = !branch.cancels.empty() ? branch.cancels.front().get() : final;
  if (final == nullptr || (branch.final() != nullptr && branch.final()->order < gave_up->order)) return;
  if (branch.responses.front()->order > gave_up->order) return;
  auto since = branch.request->at;
  for (const auto& response : branch.responses) {
    if (response->status() > 100 && response->at < gave_up->at - crossing) since = response->at;
  }
  const auto waited = gave_up->at - since;
  const bool in_time = waited >= least_timer_c - reaction;
  // Only a 408 of its own tells a timer from the other reasons that a node may have to end a call.
  if (!in_time && (final->status() != 408 || !the.is_own(*final))) return;
  if (in_time && branch.cancels.empty()) {
    return the.lacks(req::rfc3261_16_8::timer_c, {*final, final->at}, "a CANCEL for the branch that is given up");
  }
  the.check(req::rfc3261_16_8::timer_c, in_time, *gave_up, "more than three minutes for a final response",
            "given up after " + seconds_text(waited));
}

void check_responses(const Case& the) {
  const auto& exchange = the.exchange;
  check_passed_on(the, req::rfc3261_16_7::provisional, req::rfc3261_16_7::success);
  for (const auto& response : exchange.responses) {
    if (exchange.source_of(*response) == nullptr || exchange.doubtful) continue;
    the.check_field(req::rfc3261_16_7::via, same_vias(*response, 0, *exchange.request), *response, "Via",
                    "the Via values of the request, and not the node's");
  }
}

// RFC 3261 16.11. Each role is a stateful proxy, but a node without one need not be: it then sends nothing of its own.
bool may_be_stateless(const Case& the) {
  const auto& exchange = the.exchange;
  if (!the.subject.role.empty() || !exchange.request || exchange.back_to_back || exchange.branches.size() != 1)
    return false;
  const auto& branch = exchange.branches.front();
  const auto is_relayed = [&](const SeenPtr& sent) {
    return std::ranges::any_of(branch.responses, [&](const SeenPtr& received) {
      return received->order < sent->order && same_answer(*received, *sent);
    });
  };
  const auto has_two_vias = [](const SeenPtr& sent) { return via_at(*sent, 1).has_value(); };
  if (!std::ranges::all_of(branch.acks, has_two_vias) || !std::ranges::all_of(branch.cancels, has_two_vias))
    return false;
  // What goes on with the sender's Via tells it even if the capture has lost a packet.
  if (!branch.cancels.empty() || (!branch.acks.empty() && exchange.doubtful)) return true;
  return branch.repeats.size() <= exchange.repeats.size() && std::ranges::all_of(exchange.responses, is_relayed);
}

}  // namespace

void judge_as_proxy(const Case& the) {
  if (may_be_stateless(the)) {
    if (the.exchange.is("INVITE")) the.undecided(req::rfc3261_17_2_1::trying, "the node may be a stateless proxy");
    check_destinations(the);
    check_forwarded_requests(the);
    return check_responses(the);
  }
  check_client_transactions(the);
  check_cancelling(the);
  if (!the.exchange.request) return;
  check_server_transaction(the);
  if (the.exchange.back_to_back) return;
  check_forwarded_requests(the);
  if (the.exchange.branches.empty() || the.exchange.is("ACK")) return;
  check_responses(the);
  check_final(the);
  check_timer_c(the);
}

void check_passed_on(const Case& the, spec::Req provisional, spec::Req success) {
  if (the.exchange.back_to_back) return;
  for (const auto& branch : the.exchange.branches) {
    for (const auto& received : branch.responses) {
      if (received->status() / 100 == 2) {
        check_passed_on_once(the, branch, *received, success);
      } else if (received->status() > 100 && received->status() < 200 && the.exchange.is("INVITE")) {
        check_passed_on_once(the, branch, *received, provisional);
      }
    }
  }
}

void check_delivered(const Case& the, spec::Req requirement) {
  const auto& exchange = the.exchange;
  if (exchange.forwarded() != nullptr) return the.held(requirement);
  if (!exchange.leg || exchange.leg->ended || may_be_refused(*exchange.request)) return;
  const auto& leg = *exchange.leg;
  const auto& sender = exchange.from_caller ? exchange.origin->request->from : leg.forwarded->to;
  if (sender != exchange.request->from || !record_routes(*exchange.origin->request, *leg.forwarded)) return;
  // A node may forget a dialog that has run out, or that has been idle for long.
  if (exchange.request->at + reaction > leg.expires.value_or(leg.response->at + std::chrono::minutes(3))) return;
  if (const auto* const final = exchange.final(); final != nullptr && final->status() == 481) {
    the.instead(requirement, *final, "the request is forwarded, since its dialog goes on");
  }
}

bool check_swallowed(const Case& the, spec::Req requirement, bool leg_shown, std::string_view expected) {
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  if (!exchange.is("INVITE") && !exchange.is("MESSAGE")) return false;
  // A node that has taken a request may ask for a location or a bearer first.
  const bool ignored = exchange.is("INVITE") && exchange.responses.empty();
  const auto due = request.at + (ignored ? Micros() : Micros(the.subject.timeout()));
  const auto answers = [&](const SeenPtr& one) {
    return one->status() > 100 && (one->status() < 300 || one->at <= due + reaction);
  };
  if (std::ranges::any_of(exchange.responses, answers)) return false;
  if (!exchange.cancels.empty() && exchange.cancels.front()->at <= due + reaction) return false;
  const auto reached_for = [&](const Address& next) { return the.vantage().saw_connect(next, request.at); };
  if (!ignored && std::ranges::any_of(the.subject.elements, reached_for)) {
    the.undecided(requirement, "the node may have failed to connect to its next hop");
  } else {
    the.lacks(requirement, {request, due, 2, leg_shown}, expected);
  }
  return true;
}

bool is_not_recognised(int status) { return contains(std::array{403, 404, 410, 416, 484, 603, 604}, status); }

bool is_protected(const Exchange& exchange) {
  return exchange.first().message.has("Security-Verify") ||
         (exchange.origin && exchange.from_caller && exchange.origin->request->message.has("Security-Verify"));
}

Uris route_beyond_node(const Case& the, const Seen& request) {
  auto route = uris_in(request, "Route");
  const auto is_own = [&](const sip::Uri& uri) { return the.subject.names_node(uri); };
  route.erase(route.begin(), std::ranges::find_if_not(route, is_own));
  return route;
}

bool record_routes(const Seen& received, const Seen& sent) {
  const auto before = uris_in(received, "Record-Route");
  const auto after = uris_in(sent, "Record-Route");
  return std::ranges::any_of(after, [&](const sip::Uri& uri) { return !has_uri(before, uri.text); }) ||
         after.size() > before.size();
}

bool may_be_refused(const Seen& request) {
  return request.flaw || request.message.has("Proxy-Require") || request.envelope.uri.scheme == sip::Scheme::other ||
         request.envelope.uri.scheme == sip::Scheme::sips ||
         to_number(request.message.first("Max-Forwards"), 255) == 0U;
}

}  // namespace mayday::audit
