#include "mayday/conformance/audit/pcscf/origination.hpp"
#include "mayday/conformance/audit/proxy_checks.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/spec/ids/sip.hpp"

// The P-CSCF as the edge of the trust domain: RFC 3325, 7315 and 7316, TS 24.229 4.11, and step 1C.
namespace mayday::audit {
namespace {

/// The values that bear the mark, each as its sorted parts. Of credentials only the mark itself counts.
std::vector<Texts> claims_in(const Seen& seen, std::string_view name, std::string_view mark) {
  const auto is_mark = [&](const std::string& part) { return part.find(mark) != std::string::npos; };
  std::vector<Texts> claims;
  for (const auto value : seen.message.values(name)) {
    auto parts = parts_of(value);
    const auto found = std::ranges::find_if(parts, is_mark);
    if (found == parts.end()) continue;
    if (name == "Authorization") parts = Texts{found->substr(found->find(mark))};
    std::ranges::sort(parts);
    claims.push_back(std::move(parts));
  }
  return claims;
}

void check_claim_removed(const Case& the, const Seen& received, const Seen& sent, std::string_view name,
                         std::string_view mark) {
  const auto rule = req::ts24229_5_2_6_3::network_claims;
  const auto given = claims_in(received, name, mark);
  if (given.empty()) return;
  const auto passed = claims_in(sent, name, mark);
  const auto kept = std::ranges::find_first_of(passed, given);
  if (kept != passed.end() && name == "Authorization" &&
      (kept->front().ends_with("=no") || is_protected(the.exchange))) {
    return the.undecided(rule, "the P-CSCF may have put in the same integrity-protected itself");
  }
  the.check_field(rule, kept == passed.end(), sent, name, "the UE's " + std::string(mark) + " is removed");
}

// Step 1C.
void check_second_identity(const Case& the, const Origination& call, const Seen& sent, const Uris& asserted,
                           std::string_view first) {
  const auto& clause = call.clause();
  if (call.privileged() || call.preferred().size() > 1) {
    const auto own = std::max({std::size_t{1}, call.preferred().size(),
                               call.privileged() ? uris_in(call.request, "P-Asserted-Identity").size() : 0});
    return the.check_field(clause.no_second_identity, asserted.size() <= own, sent, "P-Asserted-Identity",
                           "no identity is added to those that the sender gave");
  }
  if (!has_uri(asserted, first)) return;
  const bool wants_tel = !istarts_with(first, "tel:");
  const auto second = std::ranges::find_if(call.binding->identities, [&](const std::string& identity) {
    return istarts_with(identity, wants_tel ? "tel:" : "sip");
  });
  if (second == call.binding->identities.end()) return;
  the.check_field(wants_tel ? clause.second_tel : clause.second_sip, has_uri(asserted, *second), sent,
                  "P-Asserted-Identity", "<" + *second + "> as a second identity");
}

void check_registered_identity(const Case& the, const Origination& call, const Seen& sent) {
  const auto asserted = uris_in(sent, "P-Asserted-Identity");
  const auto claimed = uris_in(call.request, "P-Asserted-Identity");
  const auto& own = call.binding->identities;
  const auto is_own = [&](const sip::Uri& uri) {
    return std::ranges::any_of(own, [&](const std::string& identity) { return sip::equivalent(identity, uri.text); });
  };
  const auto preferred = call.preferred();
  const auto first = preferred.empty() ? std::string_view(own.front()) : preferred.front().text;
  if (!call.privileged() && !std::ranges::all_of(claimed, is_own)) {
    const auto passes = [&](const sip::Uri& uri) { return !is_own(uri) && has_uri(asserted, uri.text); };
    the.check_field(req::rfc3325_5::untrusted, std::ranges::none_of(claimed, passes), sent, "P-Asserted-Identity",
                    "the identity that the UE claimed is removed");
  }
  if (!call.privileged() || claimed.empty()) {
    const bool kept = sent.message.has("P-Preferred-Identity");
    the.check_field(req::rfc3325_6::assert_, has_uri(asserted, first) && !kept, sent,
                    kept ? "P-Preferred-Identity" : "P-Asserted-Identity",
                    "<" + std::string(first) + "> is asserted, and no identity is left as preferred");
  }
  if (call.treated && call.match != Origination::Match::no) check_second_identity(the, call, sent, asserted, first);
  const auto icid = sent.message.first("P-Charging-Vector");
  the.check_field(req::rfc7315_4_6::charging_vector,
                  !icid.empty() && !carries_over(call.request, sent, "P-Charging-Vector"), sent, "P-Charging-Vector",
                  "a P-Charging-Vector of the P-CSCF's");
}

}  // namespace

void check_identity(const Case& the, const Origination& call, const Seen& sent) {
  constexpr std::string_view indication = "P-Private-Network-Indication";
  if (call.caller == Origination::Caller::unknown) return;
  if (call.private_network.empty()) {
    the.check_removed(req::rfc7316_6::private_network, call.request, sent, indication);
  } else if (!call.treated) {
    the.check_field(req::rfc7316_6::private_network, sent.message.has(indication), sent, indication,
                    "an indication of " + call.private_network);
  }
  if (call.binding != nullptr) return check_registered_identity(the, call, sent);
  the.check_removed(req::rfc3325_5::untrusted, call.request, sent, "P-Asserted-Identity");
  if (!call.treated || call.request.message.has("P-Asserted-Identity")) return;
  const auto rule = req::ts24229_5_2_10_2::step_3_no_asserted_identity;
  // Otherwise it is the lack of that field which tells that the caller is unregistered.
  if (!the.subject.complete && call.sender.state != Sender::State::ended) {
    return the.undecided(rule, "with an identity, the caller would be taken to have registered before the capture");
  }
  the.lenient(!the.subject.complete)
      .check_field(rule, !sent.message.has("P-Asserted-Identity"), sent, "P-Asserted-Identity", "no asserted identity");
}

void check_from_ue(const Case& the, const Seen& received, const Seen& sent, const emergency::Config& config,
                   bool marks_esnet) {
  the.check_removed(req::ts24229_5_2_6_3::network_claims, received, sent, "P-Served-User");
  if (received.method() != "REGISTER") {
    the.check_removed(req::ts24229_5_2_6_3::network_claims, received, sent, "P-Visited-Network-ID");
  }
  check_claim_removed(the, received, sent, "P-Access-Network-Info", "network-provided");
  check_claim_removed(the, received, sent, "Authorization", "integrity-protected");
  the.check_removed(req::rfc7315_4_6::charging_vector, received, sent, "P-Charging-Function-Addresses");
  the.check_removed(req::mps_pr_9_1_6_005::from_outside, received, sent, "Priority-Verstat");
  auto given = values_in(received, "Resource-Priority");
  std::erase_if(given,
                [&](const std::string& value) { return !is_esnet(value) || (marks_esnet && value == config.esnet); });
  if (config.esnet.empty() || given.empty()) return;
  const auto passed = values_in(sent, "Resource-Priority");
  the.check_field(req::ts24229_4_11::esnet_from_ue, std::ranges::find_first_of(passed, given) == passed.end(), sent,
                  "Resource-Priority", "the UE's " + given.front() + " is removed");
}

void check_to_ue(const Case& the, const Seen& received, const Seen& sent) {
  the.check_removed(req::rfc7315_4_6::charging_vector, received, sent, "P-Charging-Vector");
  the.check_removed(req::rfc7315_4_6::charging_vector, received, sent, "P-Charging-Function-Addresses");
  for (const auto& value : values_in(received, "Privacy")) {
    if (std::ranges::any_of(split(value, ';'), [](std::string_view item) { return trim(item) == "id"; })) {
      return the.check_removed(req::rfc3325_7::privacy, received, sent, "P-Asserted-Identity");
    }
  }
}

void check_responses_cross(const Case& the, const emergency::Config& config, bool to_ue) {
  for (const auto& response : the.exchange.responses) {
    const auto* const source = the.exchange.source_of(*response);
    if (source == nullptr) continue;
    if (to_ue) {
      check_to_ue(the, *source, *response);
    } else {
      check_from_ue(the, *source, *response, config, false);
    }
  }
}

}  // namespace mayday::audit
