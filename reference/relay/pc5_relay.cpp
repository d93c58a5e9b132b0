#include "mayday/reference/relay/pc5_relay.hpp"

#include <algorithm>

#include "mayday/reference/relay/roles.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {

Pc5Config Pc5Config::read(const Json& json, std::vector<std::string_view> keys_of_kind) {
  std::ranges::copy(sip::Settings::keys({"kind", "pc5", "l2_id", "server", "link_timeout_ms", "range", "announce_ms"}),
                    std::back_inserter(keys_of_kind));
  Pc5Config config{sip::Settings::read(json.keys(keys_of_kind))};
  config.own = config.sip.listen;
  config.pc5 = read_own_address(json["pc5"], config.own);
  config.l2_id = read_l2_id(json["l2_id"]);
  config.server = read_server(json, config.sip);
  config.link_timeout = read_link_timeout(json);
  for (const auto& item : json["range"].items()) config.range.push_back(item.address());
  config.announce_interval = Time(json["announce_ms"].integer(10, 86'400'000, 1000));
  return config;
}

Pc5Relay::Pc5Relay(const Pc5Config& config, std::string_view seed)
    : Agent(config.sip, seed), config_(config), announcing_(timers()) {
  if (!config_.range.empty()) announcing_.start(Time(0), [this] { announce_in_range(); });
}

std::vector<Address> Pc5Relay::further_addresses() const {
  return {config_.own.begin() + std::ssize(config_.sip.listen), config_.own.end()};
}

void Pc5Relay::send_frame(const Address& to, Frame::Type type, std::uint32_t l2_id, std::string payload) {
  send_datagram(config_.pc5, to, Frame{type, config_.l2_id, l2_id, std::move(payload)}.bytes());
}

void Pc5Relay::on_datagram(const Bytes& datagram) {
  if (datagram.flow.local != config_.pc5) return on_packet(datagram);
  const auto frame = Frame::parse(datagram.data);
  if (!frame) return transport().report_dropped(datagram.flow, frame.error().message);
  if (frame->type == Frame::Type::solicit) {
    announce(datagram.flow.remote, frame->from);
  } else if (frame->to == config_.l2_id) {
    on_frame(*frame, datagram.flow.remote);
  }
}

void Pc5Relay::announce(const Address& to, std::uint32_t l2_id) {
  if (auto text = announcement(); !text.empty() && machines::step(req::ts23779_5_3_1_1::kind))
    send_frame(to, Frame::Type::announce, l2_id, std::move(text));
}

void Pc5Relay::announce_in_range() {
  for (const auto& address : config_.range) announce(address, Frame::to_all);
  announcing_.start(config_.announce_interval, [this] { announce_in_range(); });
}

Result<std::unique_ptr<Role>> make_relay(const Json& config, const Surroundings& surroundings) {
  return (config["kind"].choice({"alg", "layer-3"}, 0) == 0 ? make_alg_relay : make_layer_3_relay)(config,
                                                                                                   surroundings);
}

}  // namespace mayday::relay
