#include "mayday/reference/emergency/config.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/proxy/proxy_settings.hpp"

namespace mayday::emergency {
namespace {

std::string read_service(const Json& json) {
  const auto text = json.string();
  const auto uri = sip::parse_uri(text);
  const auto service = uri ? sip::emergency_service_of(*uri) : std::nullopt;
  if (!service) json.complain("expected urn:service:sos or one of its sub-services, not \"" + printable(text) + "\"");
  return service.value_or("");
}

IdentifierList read_identifiers(const Json& json) {
  IdentifierList list;
  for (const auto& [written, urn] : json["emergency_numbers"].members()) {
    const auto text = "tel:" + replace_all(written, "#", "%23");
    const auto uri = sip::parse_uri(text);
    const auto number = uri && uri->params.empty() ? sip::number_of(*uri) : std::nullopt;
    if (!number) urn.complain("the key has to be a telephone number, such as \"112\"");
    list.services.push_back(read_service(urn));
    if (!list.numbers.emplace(number.value_or(""), list.services.back()).second)
      urn.complain("this number is listed twice");
  }
  for (const auto& urn : json["emergency_urns"].items()) list.services.push_back(read_service(urn));
  return list;
}

std::vector<std::string> read_users(const Json& json) {
  std::vector<std::string> users;
  for (const auto& item : json.items()) {
    users.push_back(item.string());
    if (sip::check_host(users.back()) && !sip::parse_uri(users.back())) item.complain("expected a URI or a domain");
  }
  return users;
}

Network read_network(const Json& json) {
  Network network;
  for (const auto& item : json["domains"].items()) network.domains.push_back(sip::read_domain(item));
  for (const auto& item : json["plmns"].items()) {
    const auto& plmn = network.plmns.emplace_back(item.string());
    if (plmn.size() < 5 || plmn.size() > 6 || !to_number(plmn, 999'999)) {
      item.complain("expected an MCC and an MNC as five or six digits, such as \"00101\"");
    }
  }
  network.country = json["country"].string(network.plmns.empty() ? "" : network.plmns.front().substr(0, 3));
  return network;
}

void read_routing(const Json& json, Config& config) {
  const auto next_hop = [&](const Json& uri) { return uri ? config.sip.read_next_hop(uri) : ""; };
  for (const auto& item : json["e_cscfs"].items()) {
    auto uri = next_hop(item);
    const auto same = [&](const std::string& other) { return sip::equivalent(uri, other); };
    if (std::ranges::any_of(config.e_cscfs, same)) item.complain("this E-CSCF is listed twice");
    config.e_cscfs.push_back(std::move(uri));
  }
  if (config.e_cscfs.empty()) json["e_cscfs"].complain("name at least one E-CSCF, such as [\"sip:127.0.0.1:6001;lr\"]");
  config.ibcf = next_hop(json["ibcf"]);
  config.trusted_hosts = sip::read_ip_addresses(json["trusted_hosts"]);

  config.network = read_network(json["network"].keys({"domains", "plmns", "country"}));
  config.network.registrar = next_hop(json["registrar"]);
  config.network.identifiers = read_identifiers(json);
  config.network.identifiers.services.emplace_back("sos");
  for (const auto& item : json["roaming_partners"].items()) {
    item.keys({"domains", "plmns", "country", "registrar", "emergency_numbers", "emergency_urns"});
    auto& partner = config.roaming_partners.emplace_back(read_network(item));
    partner.registrar = next_hop(item["registrar"]);
    partner.identifiers = read_identifiers(item);
  }
}

void read_policy(const Json& json, Config& config) {
  config.allow_unregistered = json["allow_unregistered"].boolean(config.allow_unregistered);
  config.esnet = priority::read_esnet(json["esnet"]);
  if (json["priority"]) config.priority = priority::Scheme::read(json["priority"]);
  config.route_via_s_cscf = json["route_via_s_cscf"].boolean(config.route_via_s_cscf);
  config.reject_emergency =
      static_cast<RejectPolicy>(json["reject_emergency"].choice({"never", "dialled", "always"}, 0));
  config.detect_private_emergency = json["detect_private_emergency"].boolean(config.detect_private_emergency);
  for (const auto& item : json["private_networks"].items()) {
    item.keys({"domain", "users", "always"});
    config.private_networks.push_back(
        {sip::read_domain(item["domain"]), read_users(item["users"].required()), item["always"].boolean(false)});
  }
  config.privileged_senders = read_users(json["privileged_senders"]);

  const auto service = json["alternative_service"].keys({"reason", "action"});
  config.alternative_service_reason = service["reason"].string(config.alternative_service_reason);
  if (printable(config.alternative_service_reason) != config.alternative_service_reason) {
    service["reason"].complain("expected one line of at most 200 bytes");
  }
  config.alternative_service_action = service["action"].boolean(config.alternative_service_action);
}

}  // namespace

Result<Config> read_config(const Json& json) {
  auto proxy = sip::ProxySettings::read(
      json, {"allow_unregistered", "esnet", "priority", "e_cscfs", "registrar", "ibcf", "trusted_hosts",
             "emergency_numbers", "emergency_urns", "network", "roaming_partners", "route_via_s_cscf",
             "reject_emergency", "detect_private_emergency", "private_networks", "privileged_senders",
             "alternative_service", "keep_alive_s", "max_registrations"});
  Config config{.sip = std::move(proxy.sip),
                .readings = proxy.readings,
                .dialog_idle = proxy.dialog_idle,
                .max_dialogs = proxy.max_dialogs};
  read_routing(json, config);
  read_policy(json, config);
  config.keep_alive_seconds = json["keep_alive_s"].integer(0, 86'400, config.keep_alive_seconds);
  config.max_registrations =
      json["max_registrations"].integer(1, INT32_MAX, static_cast<std::int64_t>(config.max_registrations));
  if (auto failure = json.failure()) return *failure;
  return config;
}

}  // namespace mayday::emergency
