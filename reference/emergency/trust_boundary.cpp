#include "mayday/reference/emergency/trust_boundary.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/spec/ids.hpp"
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

bool wants_identity_private(const sip::Message& message) {
  for (const auto field : message.values("Privacy")) {
    const auto values = replace_all(field, ",", ";");
    if (std::ranges::any_of(split(values, ';'), [](auto value) { return iequals(trim(value), "id"); })) return true;
  }
  return false;
}

}  // namespace

void screen_from_ue(sip::Message& message, const Config& config) {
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

void add_charging_vector(sip::Message& request, std::string_view icid, const Address& own) {
  request.append("P-Charging-Vector", fmt::format("icid-value={};icid-generated-at={}", icid, own.host()));
}

}  // namespace mayday::emergency
