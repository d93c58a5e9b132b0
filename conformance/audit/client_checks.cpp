#include <fmt/core.h>

#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/sip.hpp"

// The node's side towards the next hop: RFC 3261 9.1, 16.10 and 17.1, and RFC 6026 7.2.
namespace mayday::audit {
namespace {

/// Until when the branch is known to have waited for what would stop its repetitions.
Micros waited_until(const Case& the, std::size_t index) {
  const auto& exchange = the.exchange;
  const auto& branch = exchange.branches[index];
  auto until = std::min(the.end(), branch.request->at + the.subject.timeout());
  if (!branch.responses.empty()) until = std::min(until, branch.responses.front()->at);
  if (!exchange.cancels.empty()) until = std::min(until, exchange.cancels.front()->at);
  if (index + 1 < exchange.branches.size()) until = std::min(until, exchange.branches[index + 1].request->at);
  for (const auto& response : exchange.responses) {
    if (response->status() > 100 && response->order > branch.request->order) until = std::min(until, response->at);
  }
  return until;
}

// T1 is the operator's to choose, so the first interval is taken as it is, and only the backing off is judged.
void check_timer(const Case& the, std::size_t index, spec::Req rule) {
  const auto& branch = the.exchange.branches[index];
  const auto& repeats = branch.repeats;
  const auto sent = branch.request->at;
  if (repeats.empty()) {
    // Without any response it is unknown whether the capture would show one.
    const bool shows_responses = !branch.responses.empty() || (the.subject.complete && the.exchange.is("INVITE"));
    if (shows_responses && waited_until(the, index) - sent > 4 * the.subject.t1() + crossing) {
      the.lacks(rule, {*branch.request, sent + 3 * the.subject.t1(), 2}, "the request is sent again after T1");
    }
  } else if (repeats.size() >= 3 && the.exchange.repeats.empty() && repeats[2]->at <= waited_until(the, index)) {
    const auto first = repeats[0]->at - sent;
    const auto second = repeats[1]->at - repeats[0]->at;
    const auto third = repeats[2]->at - repeats[1]->at;
    if (first >= 2 * the.subject.t1() || the.subject.sip.t2 < 2 * the.subject.sip.t1) return;
    the.check(rule, std::max(second, third) * 10 > first * 13, *repeats[2], "intervals that double",
              fmt::format("they are {}, {} and {}", seconds_text(first), seconds_text(second), seconds_text(third)));
  }
}

void check_timeout(const Case& the, const Transaction& branch, spec::Req rule) {
  if (branch.repeats.empty() || !branch.responses.empty() || !the.exchange.repeats.empty()) return;
  const auto t1 = std::max(the.subject.t1(), branch.repeats.front()->at - branch.request->at);
  const auto limit = 64 * t1 * 11 / 10 + reaction;
  const auto& last = *branch.repeats.back();
  if (last.at - branch.request->at < 24 * t1) return;  // It was stopped by something else.
  if (the.end() - branch.request->at < limit) return the.undecided(rule, "the capture ends too soon");
  the.check(rule, last.at - branch.request->at < limit, last, "the request is given up after 64*T1",
            "it is sent again after " + seconds_text(last.at - branch.request->at));
}

// A response may be lost between the capture and the node, so one more repetition proves nothing.
void check_repeats_stop(const Case& the, const Transaction& branch, const Seen* answer, spec::Req rule) {
  if (the.exchange.doubtful || !the.exchange.repeats.empty()) return;
  const auto* const expected =
      branch.request->over_udp() ? "no repetition once a response has come" : "no repetition over TCP";
  if (!branch.request->over_udp() && !branch.repeats.empty() && branch.request->method() == "INVITE") {
    return the.check(rule, false, *branch.repeats.front(), expected, "it is sent again");
  }
  if (answer == nullptr || the.end() - answer->at < reaction) return;
  const auto is_late = [&](const SeenPtr& one) { return one->at > answer->at + crossing; };
  const auto late = std::ranges::count_if(branch.repeats, is_late);
  if (late == 0) return the.held(rule);
  if (late > 1) the.check(rule, false, *branch.repeats.back(), expected, "it is sent again");
}

/// What an ACK or a CANCEL fails to repeat of its request; empty if nothing.
std::string_view first_difference(const Seen& request, const Seen& sequel) {
  if (!sip::equivalent(request.envelope.uri, sequel.envelope.uri)) return "Request-URI";
  if (!same_via(request.envelope.via, sequel.envelope.via) || sequel.message.values("Via").size() != 1)
    return "top Via";
  if (!same_uris(uris_in(request, "Route"), uris_in(sequel, "Route"))) return "Route";
  if (!iequals(request.envelope.from_tag(), sequel.envelope.from_tag())) return "From";
  if (request.envelope.cseq.number != sequel.envelope.cseq.number) return "CSeq number";
  return request.to == sequel.to || request.hop == sequel.hop ? "" : "destination";
}

void check_acks(const Case& the, const Transaction& branch, const Seen& final) {
  if (the.exchange.doubtful || branch.responses.front()->at - branch.request->at >= the.subject.timeout() - reaction)
    return;
  const auto failures = static_cast<std::size_t>(
      std::ranges::count_if(branch.responses, [](const SeenPtr& one) { return one->status() >= 300; }));
  if (final.status() < 300) {
    if (the.exchange.back_to_back || !the.exchange.request || failures > 0) return;
    if (branch.acks.empty()) return the.held(req::rfc6026_7_2::accepted);
    return the.check(req::rfc6026_7_2::accepted, false, *branch.acks.front(),
                     "the client transaction does not acknowledge a 2xx", "it has the branch of the INVITE");
  }
  const auto* const upstream = the.exchange.final();
  const bool given_up = (upstream != nullptr && upstream->at < final.at - reaction) ||
                        (the.exchange.is_superseded(branch) && (&branch)[1].request->order < final.order);
  if (branch.acks.empty()) {
    if (!given_up) the.lacks(req::rfc3261_17_1_1_2::completed, {final, final.at, failures}, "an ACK for the failure");
    return;
  }
  the.held(req::rfc3261_17_1_1_2::completed);
  const auto& ack = *branch.acks.front();
  const auto differs =
      iequals(ack.envelope.to_tag(), final.envelope.to_tag()) ? first_difference(*branch.request, ack) : "To tag";
  the.check(req::rfc3261_17_1_1_3::ack, differs.empty(), ack,
            "an ACK that repeats the INVITE, with the To of the response", fmt::format("its {} differs", differs));
}

void check_cancel(const Case& the, const Transaction& branch) {
  const auto& cancel = *branch.cancels.front();
  const auto differs = iequals(cancel.envelope.to_tag(), branch.request->envelope.to_tag())
                           ? first_difference(*branch.request, cancel)
                           : "To tag";
  the.check(req::rfc3261_9_1::construct, differs.empty(), cancel, "a CANCEL that repeats its request",
            fmt::format("its {} differs", differs));
  if (!branch.responses.empty() && branch.responses.front()->order < cancel.order)
    return the.held(req::rfc3261_9_1::wait);
  // A request that is still being repeated has had no response, whatever the capture lost.
  if (the.subject.complete || (!branch.repeats.empty() && branch.repeats.back()->order > cancel.order)) {
    return the.instead(req::rfc3261_9_1::wait, cancel, "no CANCEL before a provisional response");
  }
  the.undecided(req::rfc3261_9_1::wait, "the capture may have lost the provisional response");
}

void check_cancel_taken(const Case& the, const Seen& cancel) {
  const auto& exchange = the.exchange;
  const auto rule = req::rfc3261_16_10::cancel;
  const auto* const final = exchange.final();
  if (may_be_refused(cancel) || (final != nullptr && final->order < cancel.order) || exchange.branches.empty() ||
      cancel.message.uri() != exchange.request->message.uri() || cancel.from.ip != exchange.request->from.ip) {
    return;
  }
  if (exchange.cancel_responses.empty()) {
    return the.lacks(rule, {cancel, cancel.at, exchange.cancels.size(), the.shows_upstream()}, "a 200 to the CANCEL");
  }
  const auto& answer = *exchange.cancel_responses.back();
  if (answer.status() >= 300) return the.check(rule, false, answer, "a 200 to the CANCEL", answer.message.start_line());
  for (const auto& branch : exchange.branches) {
    if (exchange.is_superseded(branch)) continue;
    if (!branch.cancels.empty()) {
      the.held(rule);
    } else if (!branch.responses.empty() && exchange.is("INVITE")) {
      const auto due = std::max(cancel.at, branch.responses.front()->at);
      if (branch.final() != nullptr && branch.final()->at <= due + reaction) continue;
      the.lacks(rule, {cancel, due, 2}, "a CANCEL to " + branch.request->to.text());
    }
  }
}

}  // namespace

void check_client_transactions(const Case& the) {
  const auto& exchange = the.exchange;
  for (std::size_t i = 0; i < exchange.branches.size() && !exchange.is("ACK"); ++i) {
    const auto& branch = exchange.branches[i];
    const bool invite = exchange.is("INVITE");
    if (branch.request->over_udp() && exchange.request && !exchange.doubtful) {
      check_timer(the, i, invite ? req::rfc3261_17_1_1_2::timer_a : req::rfc3261_17_1_2_2::timer_e);
      check_timeout(the, branch, invite ? req::rfc3261_17_1_1_2::timer_b : req::rfc3261_17_1_2_2::timer_f);
    }
    if (!invite) {
      check_repeats_stop(the, branch, branch.final(), req::rfc3261_17_1_2_2::completed);
      continue;
    }
    check_repeats_stop(the, branch, branch.responses.empty() ? nullptr : branch.responses.front().get(),
                       req::rfc3261_17_1_1_2::no_needless_repeat);
    if (branch.final() != nullptr) check_acks(the, branch, *branch.final());
  }
}

void check_cancelling(const Case& the) {
  if (the.exchange.doubtful) return;
  for (const auto& branch : the.exchange.branches) {
    if (!branch.cancels.empty()) check_cancel(the, branch);
  }
  if (!the.exchange.cancels.empty()) check_cancel_taken(the, *the.exchange.cancels.front());
}

}  // namespace mayday::audit
