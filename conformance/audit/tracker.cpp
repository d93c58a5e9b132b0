#include "mayday/conformance/audit/tracker.hpp"

#include <utility>

#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/spec/ids/sip.hpp"

namespace mayday::audit {
namespace {

constexpr std::size_t max_exchanges_of_call = 256;

std::string connection_key(const Address& own, const Address& peer) { return own.text() + " " + peer.text(); }

bool is_settled(const Exchange& exchange) {
  const auto is_answered = [](const Transaction& one) { return one.final() != nullptr; };
  if (exchange.is("ACK")) return !exchange.branches.empty();
  return (!exchange.request || is_answered(exchange)) &&
         (exchange.branches.empty() || is_answered(exchange.branches.back()));
}

}  // namespace

// An exchange stays open for longer than the capture's reader waits for a fragment or a segment, so that their loss is
// known when it is judged.
Tracker::Tracker(const Subject& subject, Vantage& vantage, Ledger& ledger)
    : subject_(subject),
      vantage_(vantage),
      ledger_(ledger),
      role_(subject.make_judge ? subject.make_judge() : nullptr),
      linger_(std::max<Micros>(subject.timeout(), std::chrono::seconds(32)) + 3 * reaction),
      calls_(linger_, 256 * capture::mebibyte, [this](Call& call, bool crowded) { on_farewell(call, crowded); }),
      settled_(linger_, 16 * capture::mebibyte,
               [this](Call& call, bool crowded) { on_settled_farewell(call, crowded); }),
      judged_sooner_(linger_, capture::mebibyte) {}

Call* Tracker::find(std::string_view call_id) {
  auto* const call = calls_.find(call_id);
  return call != nullptr ? call : settled_.find(call_id);
}

Call& Tracker::open(const std::string& call_id) {
  auto& call = calls_.touch(call_id, vantage_.now);
  if (auto* const settled = settled_.find(call_id)) {
    call = std::move(*settled);
    settled_.erase(call_id);
  }
  return call;
}

Tracker::Party Tracker::take(const SeenPtr& seen) {
  const auto party = party_of(*seen);
  if (party == Party::others || party == Party::unclear) return party;
  const bool from_node = party == Party::node;
  const auto call_id = seen->message.first("Call-ID");
  if (from_node) vantage_.note_sent(seen->to);
  if (from_node && seen->hop != seen->to) vantage_.note_sent(seen->hop);
  if (!seen->usable || (from_node && seen->status() == 400)) take_unusable(*seen, from_node);
  const bool source_shown = seen->usable ? track(seen, from_node) : subject_.complete || seen->message.is_request();
  if (!seen->flaw) return party;
  if (!from_node) flawed_.touch(call_id, vantage_.now) = seen->flaw->requirement;
  return from_node && (!source_shown || flawed_.find(call_id) != nullptr) ? Party::passing_on : party;
}

Tracker::Party Tracker::party_of(const Seen& seen) {
  const auto is_end = [&](const Address& own, const Address& peer) {
    if (subject_.is_node(own)) return true;
    const auto key = connection_key(own, peer);
    if (connections_.find(key) == nullptr) return false;
    connections_.touch(key, vantage_.now);
    return true;
  };
  const bool from_node = is_end(seen.from, seen.to);
  const bool to_node = is_end(seen.to, seen.from);
  if (from_node || to_node) return from_node && to_node ? Party::unclear : from_node ? Party::node : Party::peer;
  if (!seen.usable || !speaks_for_node(seen)) return Party::others;
  if (seen.message.is_request()) connections_.touch(connection_key(seen.from, seen.to), vantage_.now);
  return Party::node;
}

// A node sends from other ports than it listens at, above all over TCP, and may share its host with its peers.
bool Tracker::speaks_for_node(const Seen& seen) {
  const auto& top = seen.envelope.via;
  const bool is_request = seen.message.is_request();
  const bool same_host = subject_.is_node_host(seen.from.ip);
  if (is_request && (same_host || !seen.over_udp()) && subject_.names_node(top.host, top.port)) return true;
  auto* const call = same_host || is_request ? find(seen.envelope.call_id) : nullptr;
  const auto via = call != nullptr ? via_at(seen, is_request ? 1 : 0) : std::nullopt;
  auto* const exchange = via ? call->served(*via, seen, seen.method()) : nullptr;
  if (exchange == nullptr || seen.from == exchange->request->from) return false;
  if (!same_host) exchange->sent_from_elsewhere = true;
  return same_host;
}

// RFC 3261 16.3 step 1, for a message without a usable envelope, which joins no exchange, and for the 400 to one.
void Tracker::take_unusable(const Seen& seen, bool from_node) {
  const auto call_id = seen.message.first("Call-ID");
  if (auto* const call = seen.usable ? nullptr : find(call_id)) {
    for (auto& exchange : call->exchanges) exchange.doubtful = true;
  }
  const auto* const flaw = flawed_.find(call_id);
  if (!from_node || flaw == nullptr || (*flaw != req::rfc3261_8_1_1::mandatory && *flaw != req::rfc3261_18_3::length))
    return;
  if (seen.status() >= 400) {
    ledger_.held(req::rfc3261_16_3::syntax);
  } else if (seen.message.is_request() && seen.flaw && seen.flaw->requirement == *flaw &&
             seen.message.method() != "ACK") {
    ledger_.violated(make_violation(req::rfc3261_16_3::syntax, seen, "a request that a proxy cannot use is refused",
                                    seen.label() + ": " + seen.flaw->cause),
                     Proof::message);
  }
}

// Returns whether the capture shows all that the message was made from.
bool Tracker::track(const SeenPtr& seen, bool from_node) {
  const std::string call_id(seen->envelope.call_id);
  auto& call = open(call_id);
  retire(call, false);
  const auto [exchange, is_new, is_repeat] = from_node ? call.send(seen) : call.receive(seen);
  if (exchange == nullptr) {
    store(call_id, call);
    return false;
  }
  exchange->latest = std::max(exchange->latest, seen->at);
  if (exchange->count++ < max_messages_of_exchange) exchange->weight += seen->weight();
  if (role_ && !is_repeat) role_->observe(*exchange, seen, subject_, vantage_);
  if (is_new) {
    // It may repeat a request that has been judged.
    if (!exchange->in_dialog() && judged_sooner_.find(call_id) != nullptr) exchange->doubtful = true;
    exchange->may_stand_alone = exchange->doubtful || flawed_.find(call_id) != nullptr;
    dialogs_.place(*exchange, vantage_.now);
    // A B2BUA may have made this of a request that has another Call-ID.
    if (from_node && !exchange->in_dialog() && (exchange->is("INVITE") || exchange->is("MESSAGE"))) {
      vantage_.note_blind(seen->at, seen->at);
    }
  } else if (!is_repeat) {
    dialogs_.follow(*exchange, *seen, from_node);
  }
  store(call_id, call);
  if (seen->message.is_request()) return exchange->request || (subject_.complete && via_at(*seen, 1) == std::nullopt);
  return subject_.complete || seen->status() == 100 || exchange->source_of(*seen) != nullptr;
}

void Tracker::store(const std::string& call_id, Call& call) {
  std::size_t weight = 0;
  for (const auto& exchange : call.exchanges) weight += sizeof(Exchange) + exchange.weight;
  if (!std::ranges::all_of(call.exchanges, is_settled)) return calls_.weigh(call_id, weight);
  if (!call.exchanges.empty()) {
    settled_.touch(call_id, vantage_.now) = std::move(call);
    settled_.weigh(call_id, weight);
  }
  calls_.erase(call_id);
}

bool Tracker::is_over(const Exchange& exchange) const {
  const bool pending = exchange.request && !exchange.is("ACK") && !exchange.branches.empty() && !exchange.final();
  return vantage_.now - exchange.latest > (pending ? subject_.sip.timer_c + 2 * linger_ : linger_);
}

void Tracker::retire(Call& call, bool everything) {
  for (auto at = call.exchanges.begin(); at != call.exchanges.end();) {
    const bool over = is_over(*at);
    if (!over && !everything && call.exchanges.size() < max_exchanges_of_call) {
      ++at;
      continue;
    }
    if (!over && !finishing_) at->doubtful = true;
    if (!at->origin && at->in_dialog() && dialogs_.has_forgotten()) at->doubtful = true;
    const Case the(*at, subject_, vantage_, ledger_);
    pairing_.take(the);
    judge_as_proxy(the);
    if (role_) role_->judge(the);
    dialogs_.release(*at);
    at = call.exchanges.erase(at);
  }
}

void Tracker::on_farewell(Call& call, bool crowded_out) {
  if (crowded_out) {
    ++crowded_out_;
    vantage_.note_blind(vantage_.now, vantage_.now + linger_);
  }
  retire(call, finishing_ || crowded_out);
  if (!call.exchanges.empty()) waiting_.push_back(std::move(call));
}

void Tracker::on_settled_farewell(Call& call, bool crowded_out) {
  if (crowded_out) judged_sooner_.touch(call.exchanges.front().first().envelope.call_id, vantage_.now);
  const bool was_finishing = std::exchange(finishing_, true);
  retire(call, true);
  finishing_ = was_finishing;
}

void Tracker::sweep() {
  calls_.sweep(vantage_.now);
  settled_.sweep(vantage_.now);
  judged_sooner_.sweep(vantage_.now);
  for (auto& call : std::exchange(waiting_, {})) {
    const std::string call_id(call.exchanges.front().first().envelope.call_id);
    store(call_id, calls_.touch(call_id, vantage_.now) = std::move(call));
  }
  dialogs_.sweep(vantage_.now);
  connections_.sweep(vantage_.now);
  flawed_.sweep(vantage_.now);
}

void Tracker::finish() {
  finishing_ = true;
  calls_.clear();
  settled_.clear();
  finishing_ = false;
}

}  // namespace mayday::audit
