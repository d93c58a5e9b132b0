#include "mayday/conformance/audit/pairing.hpp"

#include "mayday/conformance/audit/vantage.hpp"

namespace mayday::audit {
namespace {

/// Whether a request that is not seen going on must have, or may have in a form that cannot be matched.
bool went_on_unseen(const Case& the, bool at_start) {
  const auto& exchange = the.exchange;
  const auto& request = *exchange.request;
  if (exchange.sent_from_elsewhere) return true;
  if (!exchange.is_initial() || (!exchange.is("INVITE") && !exchange.is("MESSAGE"))) return false;
  if (the.subject.names_node(request.envelope.uri) && !sip::number_of(request.envelope.uri)) return false;
  const auto* const final = exchange.final();
  const bool accepted = final != nullptr && final->status() < 300;
  // It may repeat a request that went on before the capture.
  if (at_start && request.over_udp() && (exchange.doubtful || !exchange.is("INVITE") || !accepted)) return false;
  const auto rings = [](const SeenPtr& one) { return one->status() == 180; };
  return accepted || std::ranges::any_of(exchange.responses, rings) ||
         the.vantage().was_blind(request.at, final != nullptr ? final->at : request.at + reaction);
}

}  // namespace

void Pairing::take(const Case& the) {
  const auto& exchange = the.exchange;
  const auto& first = exchange.first();
  if (exchange.request && !exchange.branches.empty()) {
    any_paired_ = true;
    return;
  }
  if (exchange.may_stand_alone || exchange.is("ACK") || exchange.is("CANCEL")) return;
  const auto within = [&](Micros time) { return !the.subject.complete && first.at - the.vantage().start <= time; };
  const bool at_start = within(the.subject.sip.t2);
  if (exchange.request) {
    if (went_on_unseen(the, at_start)) unpaired_.add(first.frame);
  } else if (via_at(first, 1) && !at_start) {
    (within(the.subject.timeout() + reaction) ? early_ : unpaired_).add(first.frame);
  }
}

}  // namespace mayday::audit
