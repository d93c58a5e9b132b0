#include "mayday/conformance/drivers/target.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

template <class Map>
std::vector<std::string_view> names_in(const Map& map) {
  std::vector<std::string_view> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.emplace_back(entry.first);
  return names;
}

Address read_fixed_address(const Json& json) {
  auto address = json.address();
  if (address.port == 0 || address.is_wildcard()) json.complain("name one address and one port");
  return address;
}

void read_cast(const Json& json, const Cast& known, Target& target) {
  auto& stage = target.stage;
  auto& product = stage.cast.product;
  if (json["product"].is_object()) {
    for (const auto& [name, address] : json["product"].members()) product[name] = read_fixed_address(address);
    json["product"][target.role()].required();
  } else {
    product[target.role()] = read_fixed_address(json["product"]);
  }
  const auto main = product[target.role()];

  for (const auto& [name, value] : json["peers"].required().keys(names_in(known.peers)).members()) {
    const auto address = value.address();
    const auto is_taken = [&](const auto& other) { return address.port != 0 && other.second == address; };
    if (address.is_wildcard() || address.is_v6() != main.is_v6() || (address.is_loopback() && !main.is_loopback())) {
      value.complain(fmt::format("name one address of this machine from which {} can be reached", main.host()));
    } else if (std::ranges::any_of(stage.cast.peers, is_taken) || std::ranges::any_of(product, is_taken)) {
      value.complain("this address is used twice");
    }
    for (const auto& [other, given] : stage.cast.peers) {
      if (given.ip != address.ip || !known.peers.contains(name) || !known.peers.contains(other)) continue;
      if (known.peers.at(name).ip == known.peers.at(other).ip) continue;
      value.complain(fmt::format("the product tells this peer from {} by its IP address, so give it another", other));
    }
    stage.cast.peers[name] = address;
  }
  auto everyone = names_in(product);
  std::ranges::copy(names_in(stage.cast.peers), std::back_inserter(everyone));
  for (const auto& [name, hosts] : json["aliases"].keys(everyone).members())
    stage.aliases[name] = one_or_more_strings(hosts);
  for (const auto& [name, to] : json["send_to"].keys(names_in(stage.cast.peers)).members()) {
    stage.send_to[name] = names_in(product)[to.choice(names_in(product))];
  }
}

void check_configurable(const Json& json, const Target& target) {
  if (!target.launch.empty() && !target.reconfigure.empty())
    json["reconfigure"].complain("give this or \"launch\", not both");
  if (!target.launch.empty() || !target.reconfigure.empty()) return;
  constexpr auto* advice = "without \"launch\" or \"reconfigure\", name only the one that the product is set up for";
  const auto& declaration = target.declaration;
  if (!declaration.profiles || declaration.profiles->size() != 1) json["profiles"].complain(advice);
  for (const auto& [reading, values] : declaration.readings) {
    if (values.size() > 1) json["readings"].complain(advice);
  }
}

}  // namespace

Result<Target> read_target(const Json& json, const Library& library) {
  if (json["format"].integer(1, INT32_MAX, 1) != 1) json["format"].complain("this version reads format 1 only");
  json.keys({"format",      "name",     "role",       "product",      "peers",       "aliases", "send_to",
             "transports",  "profiles", "readings",   "capabilities", "t1_ms",       "t2_ms",   "t4_ms",
             "patience_ms", "quiet_ms", "max_wait_s", "launch",       "reconfigure", "control"});
  const auto roles = names_in(library.casts);
  const std::string role(roles.at(json["role"].choice(roles)));
  Target target{.declaration = {json["name"].string(json.file()), {role}}};
  target.declaration.read(json);
  if (target.declaration.profiles) {
    for (const auto& profile : json["profiles"].one_or_more()) find_named(library.profiles, profile, "profile");
  }
  read_cast(json, library.casts.at(role), target);

  for (const auto& item : json["transports"].one_or_more())
    target.transports.push_back(maybe_transport(item).value_or(Transport::udp));
  if (target.transports.empty()) target.transports = {Transport::udp, Transport::tcp};
  auto& timing = target.stage.timing;
  timing.read_timers(json);
  timing.patience = Time(json["patience_ms"].integer(10, 600'000, timing.patience.count()));
  timing.quiet = Time(json["quiet_ms"].integer(10, 600'000, timing.quiet.count()));
  target.max_wait = std::chrono::seconds(json["max_wait_s"].integer(0, 86'400, 120));

  target.directory = std::filesystem::absolute(json.file()).parent_path().string();
  target.launch = json["launch"].string("");
  target.reconfigure = json["reconfigure"].string("");
  target.stage.product_is_reused = target.launch.empty();
  if (json["control"]) target.control = read_fixed_address(json["control"]);
  check_configurable(json, target);
  if (auto failure = json.failure()) return *failure;
  return target;
}

}  // namespace mayday::conformance
