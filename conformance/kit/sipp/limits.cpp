#include "mayday/conformance/kit/sipp/limits.hpp"

#include <array>

#include "mayday/conformance/supl/steps.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::sipp {
namespace {

constexpr auto* needs_timers = "it counts on the product's timers";
constexpr auto* not_sip = "it has packets that are not SIP";
constexpr auto* needs_repeats = "it is about retransmissions, which SIPp handles by itself";

struct StepLimits {
  MaybeText operator()(const Send& send) const {
    if (send.kind == Send::Kind::repeat) return needs_repeats;
    if (send.kind > Send::Kind::sip) return not_sip;
    if (send.transport == Transport::tcp) return needs_tcp;
    if (send.mikey) return "it sends a MIKEY message that is made during the run";
    return send.to ? "it sends to a second address of the product" : MaybeText();
  }

  MaybeText operator()(const Expect& expect) const {
    if (expect.since || expect.extra.under({}) > Time(0)) return needs_timers;
    if (expect.none) return expect.repeats_after ? needs_repeats : MaybeText();
    if (!expect.sip) return not_sip;
    if (expect.retransmission || expect.may_repeat) return needs_repeats;
    if (expect.after) return "it passes over earlier messages, which SIPp cannot";
    return expect.sip->transport == Transport::tcp ? needs_tcp : MaybeText();
  }

  MaybeText operator()(const Check& check) const {
    return check.sip.transport == Transport::tcp ? needs_tcp : MaybeText();
  }

  MaybeText operator()(const Duration& /*wait*/) const { return needs_timers; }
  MaybeText operator()(const Signal& /*stimulus*/) const { return "it needs a stimulus"; }
  MaybeText operator()(const Undeliverable& /*report*/) const { return "it needs a transport error"; }
  MaybeText operator()(const Sign& /*sign*/) const { return "it sends a token that is signed during the run"; }
};

}  // namespace

MaybeText beyond_sipp(const Vector& vector) {
  const auto* const scenario = vector.scenario();
  if (scenario == nullptr) return "it is for a decoder";
  if (is_supl_role(scenario->role)) return not_sip;
  if (contains(std::array{"mcptt-server", "mcptt-client", "relay", "remote-ue", "group-server"}, scenario->role))
    return "the role is no proxy: it starts calls of its own, and a scenario follows one Call-ID";
  if (scenario->transport == Transport::tcp || !scenario->closed.empty()) return needs_tcp;
  if (scenario->settings) return "it has settings of its own, and counts on virtual time";
  for (const auto& step : scenario->steps) {
    if (auto reason = std::visit(StepLimits(), step.action)) return reason;
  }
  return std::nullopt;
}

}  // namespace mayday::conformance::sipp
