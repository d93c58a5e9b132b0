#include <fmt/core.h>

#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/sip.hpp"

// The node's side towards the sender of a request: RFC 3261 8.2.6, 17.2 and 18.2.2, RFC 3581, 4320 and 6026.
namespace mayday::audit {
namespace {

constexpr std::chrono::milliseconds trying_within{200};

void check_own_response(const Case& the, const Seen& response) {
  const auto& request = *the.exchange.request;
  const auto rule = req::rfc3261_8_2_6_2::response;
  if (!the.is_own(response) || request.flaw) return;
  if (!same_vias(response, 0, request))
    return the.check_field(rule, false, response, "Via", "the request's Via values");
  if (!iequals(response.envelope.from_tag(), request.envelope.from_tag()) ||
      !sip::equivalent(response.envelope.from.uri, request.envelope.from.uri)) {
    return the.check_field(rule, false, response, "From", "the request's From");
  }
  the.check_field(rule, response.status() == 100 || !response.envelope.to_tag().empty(), response, "To", "a To tag");
}

void check_destination(const Case& the, const Seen& response) {
  const auto& request = *the.exchange.request;
  const auto& via = request.envelope.via;
  if (the.exchange.doubtful || via.params.has("maddr")) return;
  if (!request.over_udp()) {
    if (!response.over_udp() && response.to == request.from) the.held(req::rfc3261_18_2_2::destination);
    return;
  }
  if (!iequals(via.transport, "UDP") || !via.params.value("rport").empty()) return;
  const auto stamped = response.envelope.via.params.value("received");
  if (!via.params.has("received") && !stamped.empty() && canonical_ip(stamped) != request.from.ip) return;
  const Address sent_by{request.from.ip, via.port.value_or(sip::default_port)};
  // Under a security association the Via names the UE's protected server port, whatever rport asks for.
  const bool symmetric = via.params.has("rport") && !(is_protected(the.exchange) && response.to == sent_by);
  const auto& due = symmetric ? request.from : sent_by;
  // A node that helps a UE through a NAT answers as if rport had been asked for.
  if (!symmetric && response.to == request.from && response.to != due) return;
  the.check(symmetric ? req::rfc3581_4::rport : req::rfc3261_18_2_2::destination, response.to == due, response,
            "a response to " + due.text(), "it goes elsewhere");
}

// RFC 4320 4.1: over UDP, no 100 before the sender's Timer E has reached T2.
void check_non_invite_provisional(const Case& the, const Seen& response) {
  const auto& exchange = the.exchange;
  const auto rule = req::rfc4320_4_1::provisional;
  const Micros t1 = the.subject.t1();
  const Micros t2 = the.subject.sip.t2;
  auto due = t1;
  for (auto interval = 2 * t1; interval < t2; interval *= 2) due += interval;
  const auto waited = response.at - exchange.request->at;
  const bool trying = response.status() == 100;
  const bool early = response.over_udp() && waited < due * 9 / 10;
  const bool first_copy =
      the.subject.complete || (!exchange.doubtful && (!exchange.branches.empty() || waited < t1 / 2));
  if (trying && early && (!first_copy || the.may_have_begun_earlier())) {
    return the.undecided(rule, "the capture may lack the first copy of the request");
  }
  // With another T1 than the default, that time may be as short as half of T2.
  the.lenient(trying && !the.subject.t1_stated && waited >= t2 * 9 / 20)
      .check(rule, trying && !early, response, "no provisional response but a late 100",
             "sent after " + seconds_text(waited));
}

// RFC 4320 4.
void check_non_invite(const Case& the) {
  const auto& exchange = the.exchange;
  for (const auto& response : exchange.responses) {
    if (response->status() >= 200) break;
    check_non_invite_provisional(the, *response);
  }
  const auto* const final = exchange.final();
  const auto* const last = exchange.branches.empty() ? nullptr : &exchange.branches.back();
  const bool timed_out =
      last != nullptr && (last->final() != nullptr ? last->final()->status() == 408
                                                   : the.end() - last->request->at > the.subject.timeout() + reaction);
  if (final != nullptr && final->status() == 408) {
    the.check(req::rfc4320_4_2::no_408, false, *final, "no 408", final->message.start_line());
  } else if (timed_out && the.shows_upstream() && (final == nullptr || final->status() >= 300)) {
    the.held(req::rfc4320_4_2::no_408);
  }
}

// A new attempt follows a failure or a timeout. One to the same place while the last is alive follows the repetition.
bool is_forwarded_anew(const Case& the, const Seen& repeat, spec::Req requirement) {
  const auto& branches = the.exchange.branches;
  for (std::size_t i = 1; i < branches.size(); ++i) {
    const auto& request = *branches[i].request;
    const auto* const before = branches[i - 1].final();
    if (request.order < repeat.order || request.at - repeat.at > crossing || request.to != branches[i - 1].request->to)
      continue;
    if (before != nullptr && before->status() >= 300 && request.at - before->at < reaction) continue;
    if (request.message.uri() != branches[i - 1].request->message.uri()) continue;
    the.check(requirement, false, request, "a repeated request is absorbed", "it is forwarded with a new branch");
    return true;
  }
  return false;
}

void check_repeat(const Case& the, const Seen& repeat) {
  const auto& exchange = the.exchange;
  const Seen* latest = nullptr;
  for (const auto& response : exchange.responses) {
    if (response->order < repeat.order && (latest == nullptr || latest->status() < 200)) latest = response.get();
  }
  const bool invite = exchange.is("INVITE");
  const bool ended = latest != nullptr && latest->status() >= 200;
  const bool accepted = invite && ended && latest->status() < 300;
  if (ended && (repeat.at - latest->at > the.subject.timeout() - reaction || (!repeat.over_udp() && !accepted))) return;
  if (!ended && !invite && repeat.at - exchange.request->at > the.subject.timeout() - reaction) return;
  if (!exchange.acks.empty() && exchange.acks.front()->order < repeat.order) return;
  const auto rule = accepted ? req::rfc6026_7_1::accepted
                    : invite ? (ended ? req::rfc3261_17_2_1::repeat : req::rfc3261_17_2_1::proceeding)
                             : (ended ? req::rfc3261_17_2_2::completed : req::rfc3261_17_2_2::pending);
  if (is_forwarded_anew(the, repeat, rule)) return;
  const auto answers = [&](const SeenPtr& one) {
    return one->at - repeat.at < reaction &&
           (one->order > repeat.order ||
            (one.get() == latest && !the.subject.complete && repeat.at - one->at < crossing / 10));
  };
  if (latest == nullptr || accepted || std::ranges::any_of(exchange.responses, answers)) return the.held(rule);
  the.lacks(rule, {repeat, repeat.at}, fmt::format("the {} is sent again", latest->status()));
}

void check_failure(const Case& the, const Seen& failure) {
  const auto& exchange = the.exchange;
  const auto* const ack = exchange.acks.empty() ? nullptr : exchange.acks.front().get();
  const auto is_copy = [&](const SeenPtr& one) {
    return one->order > failure.order && one->status() == failure.status();
  };
  if (failure.over_udp()) {
    const auto until = std::min(ack != nullptr ? ack->at : the.end(), failure.at + the.subject.timeout());
    if (std::ranges::any_of(exchange.responses, is_copy)) {
      if (exchange.repeats.empty()) the.held(req::rfc3261_17_2_1::completed);
    } else if (until - failure.at > 4 * the.subject.t1() && (ack != nullptr || the.subject.complete)) {
      the.lacks(req::rfc3261_17_2_1::completed, {failure, failure.at + 3 * the.subject.t1(), 2},
                "the response is sent again until its ACK comes");
    }
  }
  if (ack == nullptr || ack->flaw || ack->order < failure.order ||
      !iequals(ack->envelope.to_tag(), failure.envelope.to_tag()))
    return;
  const auto rule = req::rfc3261_17_2_1::confirmed;
  if (!exchange.forwarded_acks.empty() && exchange.forwarded_acks.front()->at - ack->at < crossing &&
      ack->at - failure.at < the.subject.timeout()) {
    return the.check(rule, false, *exchange.forwarded_acks.front(), "the ACK goes no further", "it is forwarded");
  }
  // An ACK may be lost between the capture and the node; the sender then repeats it.
  const auto last = exchange.acks.back()->at;
  if (!exchange.repeats.empty() && exchange.repeats.back()->order > ack->order) return;
  for (const auto& response : exchange.responses) {
    if (is_copy(response) && response->at > last + crossing) {
      return the.check(rule, false, *response, "no more copies after the ACK", "it is sent again");
    }
  }
  if (the.end() - last > reaction) the.held(rule);
}

}  // namespace

void check_trying(const Case& the, spec::Req requirement) {
  const auto& exchange = the.exchange;
  if (std::ranges::count(exchange.responses, 100, &Seen::status) > 0) return the.held(requirement);
  the.lacks(requirement, {*exchange.request, exchange.request->at, 1, the.shows_upstream()}, "a 100 (Trying)");
}

void check_destinations(const Case& the) {
  for (const auto& response : the.exchange.responses) check_destination(the, *response);
}

void check_server_transaction(const Case& the) {
  const auto& exchange = the.exchange;
  if (exchange.is("ACK")) return;
  for (const auto& response : exchange.responses) check_own_response(the, *response);
  check_destinations(the);
  if (!exchange.is("INVITE")) check_non_invite(the);
  // What is refused at once may be refused without state (8.2.7).
  if (exchange.branches.empty() || exchange.doubtful || exchange.is("CANCEL")) return;
  for (const auto& repeat : exchange.repeats) check_repeat(the, *repeat);
  if (!exchange.is("INVITE")) return;
  const auto* const first = exchange.responses.empty() ? nullptr : exchange.responses.front().get();
  if (first == nullptr || first->status() == 100 || first->at - exchange.request->at > trying_within + crossing) {
    check_trying(the, req::rfc3261_17_2_1::trying);
  }
  if (const auto* const final = exchange.final(); final != nullptr && final->status() >= 300)
    check_failure(the, *final);
}

}  // namespace mayday::audit
