#include "mayday/conformance/audit/case.hpp"

#include <fmt/core.h>

#include "mayday/conformance/audit/ledger.hpp"
#include "mayday/conformance/audit/vantage.hpp"

namespace mayday::audit {
namespace {

/// Whether the node is seen at work on the exchange at or after this time.
bool is_active_since(const Exchange& exchange, Micros since) {
  const auto reaches = [&](const Messages& sent) { return !sent.empty() && sent.back()->at >= since; };
  return reaches(exchange.responses) || reaches(exchange.cancel_responses) ||
         std::ranges::any_of(exchange.branches, [&](const Transaction& branch) {
           return branch.request->at >= since || reaches(branch.repeats) || reaches(branch.acks) ||
                  reaches(branch.cancels);
         });
}

}  // namespace

Case::Case(const Exchange& judged, const Subject& node, const Vantage& vantage, Ledger& ledger)
    : exchange(judged), subject(node), vantage_(vantage), ledger_(ledger) {}

Case Case::lenient(bool is_lenient) const {
  auto copy = *this;
  copy.lenient_ = lenient_ || is_lenient;
  return copy;
}

Case Case::if_habitual(bool applies) const {
  auto copy = *this;
  copy.if_habitual_ = applies;
  return copy;
}

Case Case::without_credit(std::string_view why) const {
  auto copy = *this;
  copy.no_credit_ = why;
  return copy;
}

void Case::held(spec::Req requirement) const {
  if (no_credit_.empty()) {
    ledger_.held(requirement);
  } else {
    undecided(requirement, no_credit_);
  }
}

void Case::undecided(spec::Req requirement, std::string_view why) const {
  ledger_.undecided(requirement, exchange.first().frame, why);
}

void Case::check(spec::Req requirement, bool holds, const Seen& sent, std::string_view expected,
                 std::string_view actual) const {
  if (holds) return held(requirement);
  record(requirement, if_habitual_ ? Proof::habit : Proof::message, sent, expected,
         fmt::format("{}: {}", sent.label(), actual));
}

void Case::check_field(spec::Req requirement, bool holds, const Seen& sent, std::string_view name,
                       std::string_view expected) const {
  check(requirement, holds, sent, expected, holds ? "" : shown(sent, name));
}

void Case::check_removed(spec::Req requirement, const Seen& received, const Seen& sent, std::string_view name) const {
  if (!received.message.has(name)) return;
  // The node may put in a value of its own.
  const bool gone = !carries_over(received, sent, name);
  check_field(requirement, gone, sent, name, fmt::format("the {} that it received is removed", name));
}

void Case::check_status(spec::Req requirement, int status) const {
  const auto expected = fmt::format("a {} response", status);
  if (const auto* const final = exchange.final()) {
    check(requirement, final->status() == status, *final, expected, final->message.start_line());
  } else {
    lacks(requirement, {*exchange.request, exchange.latest, 1 + exchange.repeats.size(), shows_upstream()}, expected);
  }
}

void Case::instead(spec::Req requirement, const Seen& sent, std::string_view expected, bool leg_shown) const {
  if (const auto why = doubt(leg_shown, sent.at); !why.empty()) return undecided(requirement, why);
  record(requirement, Proof::absence, sent, expected, sent.label() + " instead");
}

void Case::lacks(spec::Req requirement, const Lack& lack, std::string_view expected) const {
  const auto why = end() < lack.due + reaction ? "the capture ends too soon" : doubt(lack.leg_shown, lack.due);
  if (!why.empty()) return undecided(requirement, why);
  if (!subject.complete && !is_active_since(exchange, lack.due)) {
    return undecided(requirement, "nothing more of the node shows in this transaction, so it may have been stopped");
  }
  record(requirement, lack.packets > 1 || subject.complete ? Proof::absence : Proof::one_packet, lack.cause, expected,
         "the node sent no such message");
}

std::string_view Case::doubt(bool leg_shown, Micros until) const {
  if (!leg_shown) return "the capture may not cover the leg on which the node would have sent it";
  if (exchange.doubtful) return "messages of this transaction are missing or malformed";
  if (may_have_begun_earlier()) return "the transaction may have begun before the capture";
  if (vantage_.was_blind(exchange.first().at - reaction, std::max(until, exchange.latest) + reaction)) {
    return "traffic of the node at that time is missing, encrypted or cannot be matched";
  }
  return {};
}

bool Case::shows_leg_to(const std::optional<Address>& address) const {
  return subject.complete || (address && vantage_.shows_leg_to(*address));
}

bool Case::shows_upstream() const { return !exchange.responses.empty() || shows_leg_to(exchange.request->from); }

bool Case::is_own(const Seen& response) const {
  return exchange.source_of(response) == nullptr && !exchange.doubtful &&
         (subject.complete || response.status() == 100 || !exchange.branches.empty());
}

// Nobody repeats an INVITE that has had its 100, and other requests come again within T2.
bool Case::may_have_begun_earlier() const {
  const auto& first = exchange.first();
  if (subject.complete || !first.over_udp() || first.at - vantage_.start > subject.sip.t2) return false;
  const auto* const forwarded = exchange.forwarded();
  if (!exchange.request || forwarded == nullptr) return true;
  const bool tried =
      exchange.is("INVITE") && !exchange.responses.empty() && exchange.responses.front()->status() == 100;
  if (forwarded->at - first.at > (tried ? std::max(reaction, subject.t1()) : subject.t1() / 2)) return true;
  return !exchange.is("INVITE") && !exchange.branches.front().final() && exchange.branches.front().repeats.size() < 10;
}

Micros Case::end() const { return vantage_.now; }

void Case::record(spec::Req requirement, Proof proof, const Seen& at, std::string_view expected,
                  std::string_view actual) const {
  const auto remark = no_credit_.empty() ? "" : fmt::format(" ({}, but every clause asks for this)", no_credit_);
  auto violation = make_violation(requirement, at, std::string(expected) + remark, actual);
  violation.fails = !lenient_;
  auto& frames = violation.frames;
  frames.push_back(exchange.first().frame);
  for (const auto& branch : exchange.branches) {
    for (const auto* const step : {branch.request.get(), branch.final()}) {
      if (step != nullptr && step->order < at.order && frames.size() < 16) frames.push_back(step->frame);
    }
  }
  std::ranges::sort(frames);
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
  ledger_.violated(std::move(violation), proof);
}

std::string seconds_text(Micros time) { return fmt::format("{:.2f} s", std::chrono::duration<double>(time).count()); }

}  // namespace mayday::audit
