#include "mayday/conformance/audit/call.hpp"

#include <ranges>

#include "mayday/conformance/audit/fields.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::audit {
namespace {

Call::Joined join(Exchange& exchange, Messages& list, const SeenPtr& seen, bool is_repeat = false) {
  if (exchange.count >= max_messages_of_exchange) {
    exchange.doubtful = true;
    return {&exchange, false, true};
  }
  list.push_back(seen);
  return {&exchange, false, is_repeat};
}

bool same_sequence(const Seen& a, const Seen& b) {
  return a.envelope.cseq.number == b.envelope.cseq.number && iequals(a.envelope.from_tag(), b.envelope.from_tag());
}

bool has_failed(const Transaction& transaction) {
  return std::ranges::any_of(transaction.responses, [](const SeenPtr& one) { return one->status() >= 300; });
}

}  // namespace

Call::Joined Call::receive(const SeenPtr& seen) {
  return seen->message.is_request() ? receive_request(seen) : receive_response(seen);
}

Call::Joined Call::send(const SeenPtr& seen) {
  return seen->message.is_request() ? send_request(seen) : send_response(seen);
}

// An empty method stands for the request that a CANCEL is about.
Exchange* Call::served(const sip::Via& via, const Seen& seen, std::string_view method) {
  for (auto& exchange : std::views::reverse(exchanges)) {
    if (!exchange.request || !same_via(exchange.request->envelope.via, via)) continue;
    if (method.empty() ? exchange.is("CANCEL") || exchange.is("ACK") : !exchange.is(method)) continue;
    const bool has_cookie = exchange.request->envelope.branch().starts_with("z9hG4bK");
    if (exchange.request->envelope.cseq.number == seen.envelope.cseq.number &&
        (has_cookie || same_sequence(*exchange.request, seen))) {
      return &exchange;
    }
  }
  return nullptr;
}

Call::Joined Call::receive_request(const SeenPtr& seen) {
  const auto& via = seen->envelope.via;
  if (seen->method() == "ACK") {
    auto* const invite = served(via, *seen, "INVITE");
    if (invite != nullptr && (invite->final() == nullptr || has_failed(*invite)))
      return join(*invite, invite->acks, seen);
  } else if (auto* const cancelled = seen->method() == "CANCEL" ? served(via, *seen, "") : nullptr) {
    return join(*cancelled, cancelled->cancels, seen);
  }
  auto* const known = served(via, *seen, seen->method());
  if (known != nullptr && known->request->message.uri() == seen->message.uri() &&
      iequals(known->request->envelope.to_tag(), seen->envelope.to_tag())) {
    // Whether the node takes an altered copy, or one from elsewhere, for a repetition is not for a capture to say.
    if (known->request->size != seen->size || known->request->from != seen->from) known->doubtful = true;
    return join(*known, known->repeats, seen, true);
  }
  auto& exchange = exchanges.emplace_back();
  exchange.request = seen;
  for (auto& other : exchanges) {
    if (&other != &exchange && other.request && other.is(seen->method()) &&
        same_via(other.request->envelope.via, via) &&
        (&other == known || seen->envelope.branch().starts_with("z9hG4bK"))) {
      other.doubtful = exchange.doubtful = true;
    }
  }
  return {&exchange, true};
}

Call::Joined Call::receive_response(const SeenPtr& seen) {
  for (auto& exchange : std::views::reverse(exchanges)) {
    for (auto& branch : std::views::reverse(exchange.branches)) {
      if (!same_via(branch.request->envelope.via, seen->envelope.via)) continue;
      if (seen->method() == "CANCEL" && !branch.cancels.empty()) return join(exchange, branch.cancel_responses, seen);
      if (seen->method() != branch.request->method()) continue;
      if (seen->flaw || !same_sequence(*seen, *branch.request) || !same_vias(*seen, 0, *branch.request)) {
        exchange.doubtful = true;
      }
      return join(exchange, branch.responses, seen);
    }
  }
  doubt(*seen);
  return {};
}

Call::Joined Call::send_response(const SeenPtr& seen) {
  // A node that fails to take its own Via off is still answering that request.
  for (const auto& via : {std::optional(seen->envelope.via), via_at(*seen, 1)}) {
    if (!via) continue;
    if (auto* const exchange = served(*via, *seen, seen->method())) return join(*exchange, exchange->responses, seen);
    if (auto* const exchange = seen->method() == "CANCEL" ? served(*via, *seen, "") : nullptr) {
      return join(*exchange, exchange->cancel_responses, seen);
    }
  }
  doubt(*seen);
  return {};
}

// The ACK of a failure, or a CANCEL. One with a wrong branch is still told by where it goes.
Call::Joined Call::send_for_branch(const SeenPtr& seen) {
  const bool is_ack = seen->method() == "ACK";
  const bool alone = seen->message.values("Via").size() == 1;
  for (const bool by_via : {true, false}) {
    for (auto& exchange : std::views::reverse(exchanges)) {
      for (auto& branch : std::views::reverse(exchange.branches)) {
        const auto& request = *branch.request;
        if (is_ack ? request.method() != "INVITE" : request.method() == "CANCEL" || request.method() == "ACK") continue;
        const auto* const final = branch.final();
        if (is_ack && final != nullptr && final->status() < 300 && (!alone || exchange.back_to_back)) continue;
        const bool fits = by_via ? same_via(request.envelope.via, seen->envelope.via)
                                 : alone && request.to == seen->to && same_sequence(request, *seen) &&
                                       (!is_ack || (final != nullptr && final->status() >= 300));
        if (!fits) continue;
        if (is_ack && final == nullptr) exchange.doubtful = true;
        return join(exchange, is_ack ? branch.acks : branch.cancels, seen);
      }
    }
  }
  return {};
}

Call::Joined Call::send_request(const SeenPtr& seen) {
  if (seen->method() == "ACK" || seen->method() == "CANCEL") {
    if (const auto joined = send_for_branch(seen); joined.exchange != nullptr) return joined;
  }
  auto* exchange = cause_of(*seen);
  for (auto& known : std::views::reverse(exchanges)) {
    if (exchange != nullptr && exchange != &known && known.request) continue;
    for (auto& branch : known.branches) {
      const auto& request = *branch.request;
      if (request.method() == seen->method() && request.to == seen->to && same_sequence(request, *seen) &&
          same_via(request.envelope.via, seen->envelope.via)) {
        // The node had this request before the capture shows it arriving.
        if (exchange != nullptr && exchange != &known) exchange->doubtful = true;
        return join(known, branch.repeats, seen, true);
      }
    }
  }
  if (const auto below = via_at(*seen, 1); exchange == nullptr && below && seen->method() == "ACK") {
    auto* const invite = served(*below, *seen, "INVITE");
    if (invite != nullptr && !invite->acks.empty()) return join(*invite, invite->forwarded_acks, seen);
  }
  const bool is_new = exchange == nullptr;
  if (is_new) exchange = &exchanges.emplace_back();
  if (exchange->count >= max_messages_of_exchange) return join(*exchange, exchange->repeats, seen);
  exchange->branches.push_back({seen});
  return {exchange, is_new};
}

Exchange* Call::cause_of(const Seen& request) {
  for (const auto& via : {via_at(request, 1), std::optional(request.envelope.via)}) {
    if (auto* const exchange = via ? served(*via, request, request.method()) : nullptr) return exchange;
  }
  if (request.message.values("Via").size() > 1 || request.method() == "ACK") return nullptr;
  for (auto& exchange : std::views::reverse(exchanges)) {
    if (exchange.request && exchange.is(request.method()) && same_sequence(*exchange.request, request) &&
        exchange.final() == nullptr) {
      exchange.back_to_back = true;
      return &exchange;
    }
  }
  return nullptr;
}

void Call::doubt(const Seen& orphan) {
  for (auto& exchange : exchanges) exchange.doubtful = exchange.doubtful || same_sequence(exchange.first(), orphan);
}

}  // namespace mayday::audit
