#include "mayday/conformance/audit/dialogs.hpp"

#include <array>

#include "mayday/conformance/audit/fields.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::audit {
namespace {

constexpr std::size_t max_origins = 8;
constexpr std::size_t max_legs = 16;

std::string origin_key(const Seen& seen, std::string_view callers_tag) {
  return std::string(seen.envelope.call_id) + "\n" + lower(callers_tag);
}

std::string origin_key(const Origin& origin) {
  return origin_key(*origin.request, origin.request->envelope.from_tag());
}

Leg* find_leg(Origin& origin, std::string_view callees_tag) {
  const auto found = std::ranges::find_if(
      origin.legs, [&](const Leg& leg) { return iequals(leg.response->envelope.to_tag(), callees_tag); });
  return found == origin.legs.end() ? nullptr : &*found;
}

Leg* leg_of(const Exchange& exchange) {
  const auto& envelope = exchange.first().envelope;
  return find_leg(*exchange.origin, exchange.from_caller ? envelope.to_tag() : envelope.from_tag());
}

void expire_after(Leg& leg, std::string_view seconds, Micros at) {
  const auto interval = sip::parse_interval(seconds);
  leg.expires = interval ? std::optional(at + std::chrono::seconds(interval->seconds)) : std::nullopt;
}

// RFC 4028 8.2 and RFC 6665 4.1.2.1.
void note_duration(Leg& leg, const Origin& origin, const Seen& success) {
  const bool session = origin.request->method() == "INVITE";
  if (session ? success.method() == "INVITE" || success.method() == "UPDATE" : success.method() == "SUBSCRIBE") {
    expire_after(leg, success.message.first(session ? "Session-Expires" : "Expires"), success.at);
  }
}

void note_request(Leg& leg, const Exchange& exchange) {
  const auto& request = exchange.first();
  const auto& initial = *exchange.origin->request;
  if (exchange.is("BYE")) leg.ended = true;
  if (const auto state = sip::parse_token_value(request.message.first("Subscription-State"));
      state && initial.method() != "INVITE") {
    leg.ended = leg.ended || iequals(state->value, "terminated");
    if (state->params.has("expires")) expire_after(leg, state->params.value("expires"), request.at);
  }
  const bool new_contact =
      request.message.has("Contact") && !same_uris(uris_in(request, "Contact"), uris_in(initial, "Contact"));
  if (exchange.request && exchange.from_caller && (request.from != initial.from || new_contact)) leg.moved = true;
}

// RFC 3261 12.1 and 12.3.
void follow_initial(Exchange& exchange, const Seen& seen, bool from_node) {
  auto& origin = *exchange.origin;
  if (!origin.forwarded && !exchange.branches.empty()) origin.forwarded = exchange.branches.front().request;
  if (seen.method() == "CANCEL" || seen.status() >= 200) {
    for (auto& leg : origin.legs) leg.ended = leg.ended || !leg.confirmed;
  }
  if (!from_node || seen.status() <= 100 || seen.status() >= 300 || seen.method() == "CANCEL") return;
  const auto* const source = exchange.source_of(seen);
  if (source == nullptr || seen.envelope.to_tag().empty()) return;
  auto* leg = find_leg(origin, seen.envelope.to_tag());
  if (leg == nullptr && origin.legs.size() < max_legs) leg = &origin.legs.emplace_back();
  if (leg == nullptr || leg->confirmed) return;
  const auto& branch = *exchange.branch_of(*source);
  leg->forwarded = branch.request;
  leg->response = *std::ranges::find(branch.responses, source, &SeenPtr::get);
  if (!leg->indication && source->message.has("Resource-Priority")) leg->indication = leg->response;
  if (seen.status() < 200) return;
  leg->confirmed = true;
  leg->ended = false;
  note_duration(*leg, origin, seen);
}

}  // namespace

void Dialogs::place(Exchange& exchange, Micros now) {
  if (exchange.in_dialog()) return find(exchange, now);
  if (!exchange.is_initial() || !sip::may_start_dialog(exchange.request->method())) return;
  exchange.origin = std::make_shared<Origin>(Origin{exchange.request, nullptr, exchange.context});
  auto& origins = origins_.touch(origin_key(*exchange.origin), now);
  if (origins.size() == max_origins) {
    origins.erase(origins.begin());
    forgotten_ = true;
  }
  origins.push_back(exchange.origin);
  weigh(*exchange.origin);
}

// Where a call passes the node twice, the sender's address tells which pass a request belongs to.
void Dialogs::find(Exchange& exchange, Micros now) {
  const auto& request = exchange.first();
  int best = -1;
  for (const bool from_caller : {false, true}) {
    const auto key = origin_key(request, from_caller ? request.envelope.from_tag() : request.envelope.to_tag());
    if (origins_.find(key) == nullptr) continue;
    for (const auto& origin : origins_.touch(key, now)) {
      const auto* const leg = find_leg(*origin, from_caller ? request.envelope.to_tag() : request.envelope.from_tag());
      const auto& forwarded = leg != nullptr ? leg->forwarded : origin->forwarded;
      const auto sender = from_caller ? origin->request->from : forwarded ? forwarded->to : Address();
      const int score = (leg != nullptr ? 4 : 0) + (sender == request.from ? 2 : sender.ip == request.from.ip ? 1 : 0);
      if (score < best) continue;
      best = score;
      exchange.origin = origin;
      exchange.from_caller = from_caller;
    }
  }
  if (auto* const leg = exchange.origin ? leg_of(exchange) : nullptr) {
    exchange.leg = *leg;
    note_request(*leg, exchange);
  }
}

void Dialogs::follow(Exchange& exchange, const Seen& seen, bool from_node) {
  if (!exchange.origin) return;
  if (!exchange.in_dialog()) {
    follow_initial(exchange, seen, from_node);
    weigh(*exchange.origin);
  } else if (auto* const leg = leg_of(exchange); leg != nullptr && seen.method() != "CANCEL") {
    // RFC 3261 12.2.1.2.
    if (seen.status() == 481 || seen.status() == 408) leg->ended = true;
    if (from_node && seen.status() / 100 == 2) note_duration(*leg, *exchange.origin, seen);
  }
}

void Dialogs::release(const Exchange& exchange) {
  if (!exchange.origin) return;
  const auto& legs = exchange.origin->legs;
  if (exchange.in_dialog() ? legs.empty()
                           : exchange.final() != nullptr && exchange.final()->status() < 300 && legs.empty())
    return;
  const bool challenged = exchange.final() != nullptr && contains(std::array{401, 407}, exchange.final()->status());
  if ((challenged && exchange.in_dialog()) || !std::ranges::all_of(legs, &Leg::ended)) return;
  if (exchange.in_dialog() && std::ranges::none_of(legs, &Leg::confirmed)) return;
  const auto key = origin_key(*exchange.origin);
  auto* const origins = origins_.find(key);
  if (origins == nullptr) return;
  std::erase(*origins, exchange.origin);
  if (origins->empty()) origins_.erase(key);
}

void Dialogs::weigh(const Origin& origin) {
  const auto key = origin_key(origin);
  const auto* const origins = origins_.find(key);
  if (origins == nullptr) return;
  std::size_t weight = 0;
  for (const auto& one : *origins) {
    weight += one->request->weight() + (one->forwarded ? one->forwarded->weight() : 0);
    for (const auto& leg : one->legs) {
      weight += leg.response->weight() + (leg.forwarded != one->forwarded ? leg.forwarded->weight() : 0) +
                (leg.indication && leg.indication != leg.response ? leg.indication->weight() : 0);
    }
  }
  origins_.weigh(key, weight);
}

}  // namespace mayday::audit
