#include "mayday/reference/ibcf/config.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::ibcf {
namespace {

Neighbour read_neighbour(const Json& json) {
  json.keys({"hosts", "trusted", "priority", "private_network", "always_private", "append_orig"});
  Neighbour neighbour{sip::read_ip_addresses(json["hosts"].required()), json["trusted"].boolean(false)};
  neighbour.may_send_priority = json["priority"].boolean(neighbour.trusted);
  neighbour.always_private = json["always_private"].boolean(false);
  if (json["private_network"] || neighbour.always_private)
    neighbour.private_network = sip::read_domain(json["private_network"]);
  neighbour.append_orig = json["append_orig"].boolean(false);
  return neighbour;
}

}  // namespace

Config Config::read(const Json& json) {
  Config config{
      sip::ProxySettings::read(json, {"neighbours", "callee_hosts", "i_cscf", "i_cscfs", "e_cscf", "esnet", "priority",
                                      "record_route", "retained_events", "gateway", "session_timer"}),
      priority::Scheme::read(json["priority"])};
  for (const auto& item : json["neighbours"].items()) {
    auto neighbour = read_neighbour(item);
    for (const auto& ip : neighbour.hosts) {
      if (!config.neighbour({.remote = {ip}}).hosts.empty())
        item["hosts"].complain(ip + " belongs to an earlier neighbour");
    }
    config.neighbours.push_back(std::move(neighbour));
  }
  const auto& settings = config.proxy.sip;
  if (json["i_cscf"]) config.i_cscf = settings.read_next_hop(json["i_cscf"]);
  for (const auto& item : json["i_cscfs"].items()) config.i_cscfs.push_back(settings.read_next_hop(item));
  if (config.i_cscf.empty() == config.i_cscfs.empty()) json.complain("give either \"i_cscf\" or a list of \"i_cscfs\"");
  config.e_cscf = settings.read_next_hop(json["e_cscf"]);
  config.esnet = priority::read_esnet(json["esnet"]);
  config.record_route = json["record_route"].boolean(true);
  config.retained_events = json["retained_events"].strings();
  config.gateway = json["gateway"].boolean(false);
  if (json["session_timer"]) config.session_timer = SessionTimer::read(json["session_timer"]);
  return config;
}

const Neighbour& Config::neighbour(const Flow& source) const {
  static const Neighbour stranger;
  const auto found =
      std::ranges::find_if(neighbours, [&](const Neighbour& one) { return contains(one.hosts, source.remote.ip); });
  return found == neighbours.end() ? stranger : *found;
}

}  // namespace mayday::ibcf
