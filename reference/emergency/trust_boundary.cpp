#include "mayday/reference/emergency/trust_boundary.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;

void remove_charging(sip::Message& message) {
  for (const std::string_view name : {"P-Charging-Vector", "P-Charging-Function-Addresses"}) {
    if (message.has(name) && step(req::rfc7315_4_6::charging_vector)) message.remove(name);
  }
}

void remove_private_network(sip::Message& message) {
  constexpr std::string_view name = "P-Private-Network-Indication";
  if (message.has(name) && step(req::rfc7316_6::private_network)) message.remove(name);
}

// A value that does not parse goes too: a lenient reader further on might find esnet in it, and a strict one might
// refuse the value that is added after it.
bool may_be_esnet(std::string_view value) {
  const auto parsed = sip::parse_resource_value(value);
  return !parsed || iequals(parsed->name_space, "esnet");
}

void remove_network_claims(sip::Message& message) {
  message.remove("P-Visited-Network-ID");
  message.remove("P-Served-User");
  message.remove_if("P-Access-Network-Info",
                    [](std::string_view value) { return lower(value).find("network-provided") != std::string::npos; });
  const auto claims_protection = [](std::string_view text) {
    return lower(text).find("integrity-protected") != std::string::npos;
  };
  const auto credentials = message.values("Authorization");
  if (std::ranges::none_of(credentials, claims_protection)) return;
  message.remove("Authorization");
  for (const auto value : credentials) {
    const auto scheme = value.substr(0, value.find_first_of(" \t\r"));
    auto params = sip::split_list(trim(value.substr(scheme.size())));
    std::erase_if(params, claims_protection);
    if (!params.empty()) message.append("Authorization", fmt::format("{} {}", scheme, fmt::join(params, ", ")));
  }
}

bool wants_identity_private(const sip::Message& message) {
  for (const auto field : message.values("Privacy")) {
    const auto values = replace_all(field, ",", ";");
    if (std::ranges::any_of(split(values, ';'), [](auto value) { return iequals(trim(value), "id"); })) return true;
  }
  return false;
}

}  // namespace

void screen_from_ue(sip::Message& message, const Config& config) {
  sip::remove_broken_fields(message);
  if (step(req::ts24229_5_2_6_3::network_claims)) remove_network_claims(message);
  if (message.has("P-Asserted-Identity") && step(req::rfc3325_5::untrusted)) message.remove("P-Asserted-Identity");
  remove_charging(message);
  remove_private_network(message);
  if (!config.esnet.empty() && message.has("Resource-Priority") && step(req::ts24229_4_11::esnet_from_ue)) {
    message.remove_if("Resource-Priority", may_be_esnet);
  }
  for (const std::string_view name : {"Require", "Proxy-Require"}) {
    message.remove_if(name, [](std::string_view tag) { return iequals(tag, security_agreement); });
  }
}

void screen_to_ue(sip::Message& message) {
  remove_charging(message);
  remove_private_network(message);
  if (wants_identity_private(message) && step(req::rfc3325_7::privacy)) message.remove("P-Asserted-Identity");
}

std::vector<Address> network_addresses(const Config& config,
                                       std::initializer_list<const std::vector<std::string>*> routes) {
  std::vector<Address> found;
  const auto add = [&](const Result<sip::NameAddr>& entry) {
    if (const auto hop = entry ? config.sip.resolve(entry->uri) : std::nullopt) found.push_back(hop->flow.remote);
  };
  for (const auto* const route : routes) {
    if (!route->empty()) add(sip::parse_name_addr(route->front()));
  }
  for (const auto& uri : config.e_cscfs) add(sip::parse_identity(uri));
  add(sip::parse_identity(config.ibcf));
  add(sip::parse_identity(config.network.registrar));
  return found;
}

void add_charging_vector(sip::Message& request, std::string_view icid, const Address& own) {
  request.append("P-Charging-Vector", fmt::format("icid-value={};icid-generated-at={}", icid, own.host()));
}

}  // namespace mayday::emergency
