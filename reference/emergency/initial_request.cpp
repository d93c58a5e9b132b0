// Who an initial request is from, and what it is: the first paragraphs of TS 24.229 5.2.10.2 to 5.2.10.4.

#include "mayday/reference/emergency/initial_request.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {

using machines::emergency::Fact;

InitialRequest::InitialRequest(Node& node, sip::ServerTransaction& transaction)
    : node_(node),
      config_(node.config),
      transaction_(transaction),
      received_(transaction.request()),
      location_(locate(received_.message, config_)),
      prepared_(sip::preprocess_route(received_, config_.sip)) {
  choose_registration();
  dialog_.caller = caller_;
  dialog_.user = registration_.address_of_record;
  dialog_.identities = sender_.identities;
  dialog_.from_ue = received_.flow;
  dialog_.to_ue = caller_ == Caller::unregistered ? received_.flow : registration_.flow_to_ue();
  dialog_.by_flow = caller_ != Caller::unregistered || behind_nat();
}

// A flow may carry several registrations. An emergency request uses an emergency one if there is one; any other
// request uses an ordinary one if there is one. Among equals, P-Preferred-Identity chooses.
void InitialRequest::choose_registration() {
  auto candidates = node_.registrations.on(received_.flow);
  if (candidates.empty()) {
    sender_.identities = {fmt::format("<{}>", received_.envelope.from.uri.text)};  // No more than a claim.
    if (const auto uri = sip::parse_uri(prepared_.uri()))
      service_ = identify(*uri, caller_, nullptr, location_, config_);
    return;
  }
  std::vector<const Registration*> wished;
  std::ranges::copy_if(candidates, std::back_inserter(wished),
                       [&](auto* one) { return prefers(received_.message, *one); });
  candidates.insert(candidates.begin(), wished.begin(), wished.end());
  const auto emergency = std::ranges::find(candidates, true, &Registration::emergency);
  const auto ordinary = std::ranges::find(candidates, false, &Registration::emergency);
  if (emergency != candidates.end()) take_as(**emergency);
  if (ordinary != candidates.end() && !service_) take_as(**ordinary);
}

void InitialRequest::take_as(const Registration& registration) {
  registration_ = registration;
  caller_ = registration.emergency ? Caller::emergency_registered : Caller::registered;
  sender_ = identify_sender(received_.message, registration, config_);
  home_ = home_network(sender_.home_domain, config_);
  if (const auto uri = sip::parse_uri(prepared_.uri())) service_ = identify(*uri, caller_, home_, location_, config_);
}

machines::Facts<Fact> InitialRequest::facts() const {
  const auto uri = sip::parse_uri(prepared_.uri());
  const bool dialled = !uri || !sip::service_of(*uri);
  machines::Facts<Fact> facts;
  facts.set(Fact::listed, service_.has_value())
      .set(Fact::dialled, dialled)
      .set(Fact::private_traffic, !sender_.private_network.empty())
      .set(Fact::attached_here, location_.in_own_network)
      .set(Fact::detect_private, config_.detect_private_emergency)
      .set(Fact::s_cscf_policy, config_.route_via_s_cscf)
      .set(Fact::policy_rejects, config_.reject_emergency == RejectPolicy::always ||
                                     (config_.reject_emergency == RejectPolicy::dialled && dialled));
  if (caller_ == Caller::registered && service_) {
    // NOTE 1 of 5.2.10.4 defines roaming by area, so another network in the home country does not count.
    facts
        .set(Fact::roaming_at_home,
             home_ == &config_.network && location_.abroad && machines::step(req::ts24229_5_2_10_4::step_0A))
        .set(Fact::cs_media, offers_cs_media(received_.message));
  }
  return facts;
}

std::string InitialRequest::path() const {
  return caller_ == Caller::unregistered ? sip::own_uri(received_.flow) : registration_.path;
}

bool InitialRequest::behind_nat() const {
  return !sip::same_host(received_.envelope.via.host, received_.flow.remote.host());
}

}  // namespace mayday::emergency
