#include "pcscf/calls.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {

void Calls::on_input(const sip::Message& message) {
  const auto cseq = sip::parse_cseq(message.first("CSeq"));
  if (!cseq) return;
  if (message.method() == "INVITE") ++calls_[cseq->number].copies;
  if (cseq->method == "REGISTER" && message.status() == 200) has_registered_ = true;
}

void Calls::on_output(const sip::Message& message) {
  const auto cseq = sip::parse_cseq(message.first("CSeq"));
  if (!cseq) return;
  require(has_registered_ || message.method() != "INVITE" || message.first("To") != "<sip:bo@ims.example>",
          "only-emergencies-leave", message.text());
  auto& call = calls_[cseq->number];
  if (call.copies != 1) return;
  if (message.method() == "INVITE") on_invite(call, message);
  if (cseq->method == "CANCEL" && message.status() == 200) call.is_cancelled = true;
  if (cseq->method == "INVITE" && message.status() >= 200 && !call.branches.empty()) on_outcome(call, message);
}

void Calls::on_invite(Call& call, const sip::Message& invite) const {
  const auto route = sip::parse_name_addr(invite.first("Route"));
  const auto via = sip::parse_via(invite.first("Via"));
  if (!route || !via || !contains(config_.e_cscfs, route->uri.text)) return;
  // A strict router is named in the Request-URI (RFC 3261 16.6 step 6), so this request goes to the S-CSCF.
  if (istarts_with(invite.uri(), "sip:")) return;
  const auto branch = via->params.value("branch");
  const auto [tried, is_new] = call.branches.emplace(route->uri.text, branch);
  require(!is_new || !call.is_cancelled, "no-try-after-cancel", invite.text());
  require(tried->second == branch || config_.readings.takes(reading::exhaustion::literal), "no-e-cscf-twice",
          invite.text());
}

void Calls::on_outcome(Call& call, const sip::Message& response) const {
  const auto earlier = std::exchange(call.outcome, response.status());
  require(earlier == 0 || earlier == call.outcome || config_.readings.takes(reading::late_answer::forward),
          "at-most-one-outcome", response.text());
  // The peers' own 380 has no body.
  require(earlier != 0 || !call.is_cancelled || call.outcome != 380 || response.body().empty() ||
              config_.readings.takes(reading::after_cancel::literal),
          "no-redial-after-cancel", response.text());
}

}  // namespace mayday::fuzz
