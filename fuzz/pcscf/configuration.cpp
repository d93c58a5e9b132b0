#include "pcscf/configuration.hpp"

#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

constexpr std::string_view network = R"({
  "listen": ["192.0.2.1:5060", "[2001:db8::1]:5060"],
  "e_cscfs": ["sip:192.0.2.21;lr", "sip:192.0.2.22;transport=tcp;lr", "sip:[2001:db8::23];lr"],
  "registrar": "sip:192.0.2.30;lr",
  "ibcf": "sip:192.0.2.40;lr",
  "emergency_numbers": {"112": "urn:service:sos", "118": "urn:service:sos.fire"},
  "network": {"domains": ["ims.example", "corp.example"], "plmns": ["00101"]},
  "roaming_partners": [
    {"domains": ["north.example"], "plmns": ["00201"], "emergency_numbers": {"999": "urn:service:sos"}}],
  "privileged_senders": ["corp.example"],
  "private_networks": [{"domain": "corp.example", "users": ["corp.example"]}],
  "priority": {"dial_strings": ["+1555"]},
  "dialog_idle_s": 600
})";

emergency::Config read_network() {
  const auto config = emergency::read_config(*Json::parse(network, "network"));
  require(bool(config), "the configuration is valid", config ? "" : config.error().message);
  return *config;
}

}  // namespace

emergency::Config choose_configuration(Choices& choices) {
  using emergency::RejectPolicy;
  static const auto base = read_network();
  auto config = base;
  config.e_cscfs.resize(choices.among({2, 3, 1}));
  config.esnet = choices.one_in(4) ? "" : "esnet.1";
  config.allow_unregistered = !choices.one_in(8);
  config.route_via_s_cscf = choices.one_in(3);
  config.detect_private_emergency = !choices.one_in(4);
  config.alternative_service_action = choices.one_in(2);
  if (choices.one_in(8)) config.reject_emergency = choices.among({RejectPolicy::dialled, RejectPolicy::always});
  if (choices.one_in(4)) config.sip.udp_limit = 500;
  if (choices.one_in(8)) config.sip.max_transactions = 4;
  if (choices.one_in(8)) config.max_dialogs = config.max_registrations = 1;
  if (!config.alternative_service_action) config.priority.reset();
  for (std::size_t index = 0; index < spec::readings().size(); ++index) {
    const auto& reading = spec::readings()[index];
    if (reading.area != "emergency") continue;
    config.readings.take(
        {static_cast<std::uint8_t>(index), static_cast<std::uint8_t>(choices.below(reading.values.size()))});
  }
  return config;
}

}  // namespace mayday::fuzz
