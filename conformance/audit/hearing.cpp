#include "mayday/conformance/audit/hearing.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/sip.hpp"

namespace mayday::audit {
namespace {

/// A capture from several interfaces has their frames in batches, so that an answer may stand before its question.
constexpr std::chrono::seconds max_disorder{2};
constexpr std::size_t max_queued_bytes = 16 * capture::mebibyte;

}  // namespace

void Hearing::on_frame(capture::Stamp stamp) {
  if (clock_ && stamp.at < *clock_ - max_disorder) {
    conclude();
    ++clock_steps_;
    clock_.reset();
  }
  if (!clock_) vantage_.restart(stamp.at);
  clock_ = std::max(stamp.at, clock_.value_or(stamp.at));
  release(*clock_ - max_disorder);
}

void Hearing::on_message(capture::Message message) {
  auto seen = read_message(std::move(message));
  if (seen->beyond_limits)
    on_gap({capture::Gap::Kind::too_large, {seen->frame, seen->at}, seen->at, seen->from, seen->to});
  ++report_.messages;
  queued_bytes_ += seen->weight();
  const auto at = seen->at;
  queue_.emplace(at, std::move(seen));
}

bool Hearing::may_be_sip_over_tls(const capture::Gap& gap) const {
  const auto is_configured = [&](const Address& one, const Address& other) {
    return contains(subject_.node, one) || contains(subject_.elements, one) ||
           (one.ip != other.ip && subject_.is_node_host(other.ip) &&
            std::ranges::count(subject_.elements, one.ip, &Address::ip) > 0);
  };
  return is_configured(gap.from, gap.to) || is_configured(gap.to, gap.from);
}

void Hearing::on_gap(const capture::Gap& gap) {
  if (gap.kind == capture::Gap::Kind::other_tls && !may_be_sip_over_tls(gap)) return;
  const auto is_node = [&](const Address& address) {
    // The node's own connections are from any port, but a peer on its host is no reason to doubt it.
    return subject_.is_node(address) ||
           (subject_.is_node_host(address.ip) && (gap.from.ip != gap.to.ip || address.port == 0)) ||
           std::ranges::count(subject_.elements, address) > 0;
  };
  const auto count = [&](GapsByKind& all) {
    if (auto& gaps = all[gap.kind]; gaps.count++ == 0) gaps.first_frame = gap.stamp.frame;
  };
  count(gaps_);
  if (!gap.from.ip.empty() && !is_node(gap.from) && !is_node(gap.to)) return;
  count(node_gaps_);
  vantage_.note_blind(gap.since, gap.stamp.at);
}

void Hearing::release(std::optional<Micros> until) {
  while (!queue_.empty() && (!until || queue_.begin()->first <= *until || queued_bytes_ > max_queued_bytes)) {
    const auto seen = std::move(queue_.extract(queue_.begin()).mapped());
    queued_bytes_ -= seen->weight();
    seen->order = ++released_;
    // One that comes late, from behind a hole in its stream, may have been missed.
    if (seen->at < vantage_.now - max_disorder) vantage_.note_blind(seen->at, vantage_.now);
    vantage_.advance(seen->at);
    tracker_.sweep();
    find_hop(*seen);
    take(seen);
  }
}

// A request may go over a connection that its next hop opened (RFC 5923), and so to a port at which nobody listens.
void Hearing::find_hop(Seen& seen) const {
  if (seen.over_udp() || !seen.usable || !seen.message.is_request() || contains(subject_.elements, seen.to) ||
      vantage_.saw_connect(seen.to, {})) {
    return;
  }
  const auto route = uris_in(seen, "Route");
  const auto named = subject_.locate(route.empty() ? seen.message.uri() : route.front().text);
  if (named && named->ip == seen.to.ip) seen.hop = *named;
}

void Hearing::conclude() {
  release(std::nullopt);
  vantage_.advance(clock_.value_or(vantage_.now));
  tracker_.finish();
}

void Hearing::take(const SeenPtr& seen) {
  using Party = Tracker::Party;
  const auto party = tracker_.take(seen);
  if (party == Party::unclear) ++unclear_;
  if (party != Party::others && party != Party::unclear) ++report_.node_messages;
  if (party == Party::node || party == Party::passing_on) ++sent_;
  if (report_.node_messages == 0) check_grammar(*seen, all_messages_);
  if (party == Party::node) return check_grammar(*seen, ledger_);
  if (!seen->flaw || report_.malformed_count++ >= max_listed) return;
  const auto* const remark = party == Party::passing_on ? " (the node may only have passed this on)" : "";
  report_.malformed.push_back(
      make_violation(seen->flaw->requirement, *seen, "a well-formed message", seen->flaw->cause + remark));
  report_.malformed.back().fails = false;
}

void Hearing::check_grammar(const Seen& seen, Ledger& ledger) const {
  if (seen.flaw) {
    auto violation = make_violation(seen.flaw->requirement, seen, "a well-formed message", seen.flaw->cause);
    // As for `decode sip`, SDP that breaks its grammar does not make the message around it invalid.
    violation.fails = seen.flaw->requirement != req::rfc4566_9::grammar;
    ledger.violated(std::move(violation), Proof::message);
  } else if (!seen.beyond_limits) {
    for (const auto requirement : grammar_met(seen)) ledger.held(requirement);
  }
}

}  // namespace mayday::audit
