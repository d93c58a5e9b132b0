#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/conformance/audit/vantage.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/spec/ids/emergency.hpp"

// When a P-CSCF answers 380 (TS 24.229 5.2.10.4), and what the 380 holds (5.2.10.5).
namespace mayday::audit {
namespace {

pugi::xml_node child_named(const pugi::xml_node& parent, std::string_view name) {
  return parent.find_child([&](const pugi::xml_node& child) { return local_name(child) == name; });
}

/// The schema has had the value both as text and as an empty element.
bool says(const pugi::xml_node& element, std::string_view word) {
  return trim(element.text().get()) == word || !child_named(element, word).empty();
}

void check_380(const Case& the, const Origination& call, const Seen& response) {
  namespace clause = req::ts24229_5_2_10_5;
  const auto body = sip::parse_body(response.message);
  const auto parts = body ? body->find_all("application/3gpp-ims+xml") : std::vector<std::string_view>();
  pugi::xml_document document;
  const bool parsed = !parts.empty() && !parse_xml(parts.front(), document);
  const auto root = parsed ? child_named(document, "ims-3gpp") : pugi::xml_node();
  const auto service = child_named(root, "alternative-service");
  const bool complete = !root.attribute("version").empty() && says(child_named(service, "type"), "emergency") &&
                        !child_named(service, "reason").empty();
  the.check(clause::body, complete, response, "an ims-3gpp document with the type emergency and a reason",
            parts.empty() ? shown(response, "Content-Type") : std::string(parts.front()));
  if (complete && call.config.alternative_service_action) {
    the.check(clause::action, says(child_named(service, "action"), "emergency-registration"), response,
              "the action emergency-registration", parts.front());
  }
  if (call.binding != nullptr && !call.binding->path.empty()) {
    the.check_field(clause::identity, has_uri(uris_in(response, "P-Asserted-Identity"), call.binding->path), response,
                    "P-Asserted-Identity", "<" + call.binding->path + ">");
  }
}

// The IP-CAN's word is not in the capture, but a 380 while the attempt is alive can have no other cause.
void check_bearer_refusal(const Case& the, const Origination& call, const Seen& rejection) {
  namespace clause = req::ts24229_5_2_10_4;
  const auto& branch = the.exchange.branches.back();
  const auto* const final = branch.final();
  if (!the.exchange.is("INVITE") || !the.exchange.cancels.empty() || branch.responses.empty() ||
      (final != nullptr && final->order < rejection.order) ||
      rejection.at - branch.request->at > std::chrono::minutes(3)) {
    return;
  }
  if (!call.dialled()) return;
  const auto due = std::max(rejection.at, branch.responses.front()->at);
  if (!branch.cancels.empty()) {
    the.held(clause::bearer_cancel);
  } else if (branch.responses.front()->order < rejection.order && (final == nullptr || final->at > due + reaction)) {
    the.lacks(clause::bearer_cancel, {rejection, due, 2}, "a CANCEL to " + branch.request->to.text());
  }
  if (final == nullptr || final->status() >= 300 || the.end() < final->at + reaction) return;
  const auto passed = std::ranges::find(the.exchange.responses, final->status(), &Seen::status);
  const auto taken =
      passed != the.exchange.responses.end() ? reading::late_answer::forward : reading::late_answer::release;
  the.check(clause::late_answer, !the.subject.decides(taken) || the.subject.declares(taken),
            passed != the.exchange.responses.end() ? **passed : rejection,
            "what the declared reading of late-answer says", "that is the other reading");
}

}  // namespace

bool check_rejection(const Case& the, const Origination& call) {
  namespace clause = req::ts24229_5_2_10_4;
  const auto* const final = the.exchange.final();
  const bool rejected = call.forwarded == nullptr && final != nullptr && final->status() == 380;
  if (call.caller != Origination::Caller::registered || may_be_refused(call.request)) return rejected;
  const auto* const outcome = call.forwarded != nullptr ? call.forwarded : final;
  if (outcome == nullptr) return false;
  const auto reached_for = [&](const Address& next) { return the.vantage().saw_connect(next, call.request.at); };
  if (rejected && std::ranges::any_of(the.subject.elements, reached_for)) return true;
  const bool roams = call.location.abroad && call.home == &call.config.network;
  const bool cs_media = emergency::offers_cs_media(call.request.message);
  const auto policy = call.config.reject_emergency;
  const bool by_policy =
      policy == emergency::RejectPolicy::always || (policy == emergency::RejectPolicy::dialled && call.dialled());
  const bool due = roams || by_policy || (cs_media && the.subject.declares(reading::cs_media::reject));
  if (call.forwarded == nullptr && !rejected) {
    if (!due || !the.subject.complete || final->status() >= 500) return false;
    the.check_status(req::ts24229_5_2_10_5::status, 380);
    return true;
  }
  if (rejected && !the.shows_leg_to(the.subject.locate(call.config.e_cscfs.front())) && !due && !cs_media) return true;
  if (rejected && due) the.held(req::ts24229_5_2_10_5::status);
  const auto judge = [&](spec::Req rule, bool rejects, std::string_view expected) {
    the.lenient().check(rule, rejected == rejects, *outcome, expected, rejected ? "it is rejected" : "it is forwarded");
  };
  if (roams) {
    judge(clause::step_0A_a_roaming, true, "a 380, since the UE roams and the P-CSCF is in its home network");
  } else if (cs_media && (rejected || the.subject.declares(reading::cs_media::reject))) {
    judge(clause::step_0A_a_cs_media, true, "a 380, since the SDP describes CS media");
  } else if (by_policy) {
    judge(clause::step_0A_b_I, true, "a 380, by the configured policy");
  } else if (!rejected || call.location.known) {
    judge(clause::step_0A_b_II, false, "the request goes on, by the configured policy");
  }
  return rejected;
}

void check_alternative_service(const Case& the, const Origination& call) {
  const auto* const final = the.exchange.final();
  if (final == nullptr || final->status() != 380 || the.exchange.source_of(*final) != nullptr) return;
  const auto* const last = the.exchange.branches.empty() ? nullptr : &the.exchange.branches.back();
  const bool may_be_answered = last != nullptr && last->final() == nullptr && last->cancels.empty() &&
                               final->at - last->request->at < the.subject.timeout() * 9 / 10;
  if (the.exchange.doubtful || (may_be_answered && !the.subject.complete)) {
    return the.undecided(req::ts24229_5_2_10_5::body, "the node may have passed on a 380 that the capture lost");
  }
  check_380(the, call, *final);
  if (call.caller == Origination::Caller::registered && call.forwarded != nullptr && the.is_own(*final)) {
    check_bearer_refusal(the, call, *final);
  }
}

}  // namespace mayday::audit
