#include "mayday/conformance/audit/ledger.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/spec/ids/sip.hpp"

namespace mayday::audit {
namespace {

constexpr std::string_view like_loss = "never judged: a breach looks like a packet that the capture lost";
constexpr std::string_view like_policy = "never judged: a breach looks like the node's policy or abilities";
constexpr std::string_view inner_event = "never judged: its cause is no SIP message";
constexpr std::string_view by_effects = "never judged by itself: a breach shows under the requirements that rest on it";
constexpr std::string_view not_read = "never judged: keep-alives are not read";

constexpr std::pair<spec::Req, std::string_view> never_judged[] = {
    {req::rfc3261_7_5::leading_crlf, by_effects},
    {req::rfc3261_9_1::give_up, by_effects},
    {req::rfc3261_16_3::tolerance, like_policy},
    {req::rfc3261_16_3::unknown, like_policy},
    {req::rfc3261_16_3::scheme, like_policy},
    {req::rfc3261_16_9::transport_error, inner_event},
    {req::rfc3261_17_1_1_2::proceeding, by_effects},
    {req::rfc3261_17_1_3::matching, by_effects},
    {req::rfc3261_17_1_4::transport_error, inner_event},
    {req::rfc3261_17_2_3::matching, by_effects},
    {req::rfc3261_18_1_1::fallback, inner_event},
    {req::rfc3261_18_1_2::sent_by, like_loss},
    {req::rfc3261_18_3::stream, by_effects},
    {req::rfc3261_18_3::datagram, by_effects},
    {req::rfc6026_7_3::stray, like_loss},
    {req::rfc6223_4_4::keep_alive, not_read},
    {req::ts24229_5_2_10_1::local_list, by_effects},
    {req::ts24229_5_2_10_1::partner_list, by_effects},
    {req::ts24229_5_2_10_4::step_0A, by_effects},
    {req::ts24229_5_2_10_4::bearer_reject, inner_event},
    {req::ts24229_5_2_10_4::bearer_urn, inner_event},
    {req::ts24229_5_2_3::refresh, by_effects},
    {req::ts24229_4_11::subscription_learnt, by_effects},
    {req::rfc4412_3_1::any_case, by_effects},
    {req::ts24229_5_10_3_2::step_2, inner_event},
    {req::rfc6665_4_1_4::forks, like_policy},
    {req::rfc8224_6_2::fetch, inner_event},
    {req::rfc8224_6_2::fetch_limits, inner_event},
};

}  // namespace

std::string_view why_never_judged(spec::Req requirement) {
  for (const auto& [listed, why] : never_judged) {
    if (listed == requirement) return why;
  }
  return {};
}

}  // namespace mayday::audit
