#include "mayday/conformance/generate/relay_writer.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/relay.hpp"

namespace mayday::conformance {

namespace json = boost::json;

void RelayWriter::enter(const Message& message) {
  constexpr std::array ue_users{"relay", "alice", "bob", "carol"};
  const Words words(message.what);
  const std::string group = words.has("police") ? "police" : words.has("ambulance") ? "ambulance" : "fire";
  if (words.method == "talk") ++packets;
  if (words.method == "embms" && words.has("multicast")) ++bearers;
  if (words.method == "pc5") ++ids[group];
  set("ue", fmt::format("ue-{}", message.transaction));
  set("id", fmt::format("{:06x}", message.transaction));
  set("user", ue_users.at(message.transaction));
  set("group", group);
  set("ssrc", group == "fire" ? "77" : "88");
  set("status", words.status);
  set("method", words.method);
  set("mode", words.has("multicast") ? "multicast" : "unicast");
  set("sequence", std::to_string(packets));
  set("tmgi", fmt::format("{:06x}00f110", bearers));
}

void RelayWriter::add(std::string steps) {
  for (const auto& [name, value] : values_) steps = replace_all(steps, name, value);
  const auto parsed = json::parse(steps);
  for (const auto& step : parsed.is_array() ? parsed.get_array() : json::array(1, parsed)) steps_.push_back(step);
}

std::string RelayWriter::delivery_test(std::initializer_list<std::pair<std::string_view, bool>> attributes) {
  json::object tests;
  for (const auto& [name, present] : attributes)
    tests[fmt::format("boolean(/*/attribute::{})", name)] = present ? "true" : "false";
  return fmt::format(R"({{"method": "INFO", "body": {{"xml": {}}}}})", json::serialize(tests));
}

json::object RelayWriter::finish(std::string_view role, std::string_view profile,
                                 const std::vector<std::string>& methods, const std::vector<std::string>& datagrams) {
  for (const auto& method : methods)
    add(fmt::format(R"({{"expect_none": {{"to": "*", "sip": {{"method": "{}"}}}}}})", method));
  for (const auto& test : datagrams) add(fmt::format(R"({{"expect_none": {{"to": "*", "datagram": {}}}}})", test));
  return {{"role", role}, {"profile", profile}, {"transport", "udp"}, {"steps", steps_}};
}

// A run under the reading after-info shows at a UE: the one that last got an INFO.
Result<json::object> relay_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading) {
  const auto table = heading.table != nullptr ? heading.table->name : "";
  if (table == "uu-delivery") return as_seen_by_server(run);
  if (table != "ue-listening" && (!table.empty() || heading.readings.takes(reading::after_info::both)))
    return as_seen_by_relay(run);
  std::string ue = "ue-1";
  for (const auto& happening : run.history()) {
    if (happening.log.input.to.starts_with("ue-")) ue = happening.log.input.to;
  }
  return as_seen_by_ue(run, ue);
}

}  // namespace mayday::conformance
