#include "mayday/reference/relay/alg_relay.hpp"

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
using machines::remote::Fact;

}  // namespace

AlgConfig AlgConfig::read(const Json& json, const Surroundings& surroundings) {
  AlgConfig config{Pc5Config::read(json, {"identity", "server_identity", "usim", "expires_s", "media", "cell", "users",
                                          "groups", "multicast_from", "max_links"}),
                   read_readings(json["readings"]), Account::read(json, surroundings)};
  config.sessions = {config.pc5.server, read_own_address(json["media"], config.pc5.own), json["cell"].string("")};
  if (json["cell"] && sip::check_token(config.sessions.cell))
    json["cell"].complain("expected the digits of MCC, MNC, tracking area and cell");
  if (json["users"]) config.users.emplace();
  for (const auto& item : json["users"].items()) {
    config.users->push_back(
        {read_identity(item.keys({"identity", "password"})["identity"]), item["password"].string("")});
  }
  if (json["groups"]) config.groups.emplace();
  for (const auto& item : json["groups"].items()) config.groups->push_back(read_identity(item));
  config.multicast_from = json["multicast_from"].integer(1, INT32_MAX, INT32_MAX);
  config.max_links = json["max_links"].integer(1, INT32_MAX, 1000);
  return config;
}

const AlgConfig::User* AlgConfig::user(std::string_view identity) const {
  if (!users) return nullptr;
  const auto found =
      std::ranges::find_if(*users, [&](const User& one) { return sip::equivalent(one.identity, identity); });
  return found == users->end() ? nullptr : &*found;
}

AlgRelay::AlgRelay(AlgConfig read, std::string_view seed)
    : Pc5Relay(read.pc5, seed),
      config_(std::move(read)),
      sa_r_(*this, config_.account, config_.pc5.server, sqn_,
            [this](const std::string& cause) {
              transport().indicate(cause.empty() ? Signal{"registered"} : Signal{"unregistered", {{"cause", cause}}});
              for (const auto& [ip, remote] : cause.empty() ? decltype(remotes_)() : remotes_)
                remote->fire(Remote::Event::sa_r_lost, {});
            }),
      translator_(config_.multicast_from, [this](std::uint32_t l2_id, const std::string& packet) {
        for (const auto& [ip, remote] : remotes_) send_frame(remote->pc5, Frame::Type::multicast, l2_id, packet);
      }) {}

std::string AlgRelay::announcement() const {
  if (!sa_r_.is_registered() && step(req::ts23779_5_3_1_2_2::step_1)) return "";
  std::string text = "alg";
  for (const auto& name : translator_.names()) {
    if (step(req::ts23779_5_3_1_1::groups)) text.append(" ").append(name);
  }
  return text;
}

std::shared_ptr<Remote> AlgRelay::remote_at(const Address& address) const {
  const auto found = remotes_.find(address.ip);
  return found == remotes_.end() ? nullptr : found->second;
}

bool AlgRelay::is_from_server(const Flow& flow) const {
  const auto& server = config_.pc5.server.flow.remote;
  return flow.remote == server || (flow.remote.ip == server.ip && !remotes_.contains(server.ip));
}

void AlgRelay::on_frame(const Frame& frame, const Address& from) {
  auto remote = remote_at(from);
  const bool is_same = remote && remote->pc5 == from && remote->l2_id == frame.from;
  if (frame.type == Frame::Type::link_release && is_same) remote->fire(Remote::Event::link_lost, {});
  if (frame.type != Frame::Type::link_request) return;
  if (!is_same) {
    if (remote) remote->fire(Remote::Event::link_lost, {});
    if (remotes_.size() >= config_.max_links)
      return send_frame(from, Frame::Type::link_release, frame.from,
                        "the limit of " + std::to_string(config_.max_links) + " links is reached");
    remote = remotes_[from.ip] = std::make_shared<Remote>(*this, from, frame.from);
  }
  remote->fire(Remote::Event::link_request, {}, machines::Facts<Fact>().set(Fact::sa_r, sa_r_.is_registered()));
}

void AlgRelay::on_packet(const Bytes& packet) {
  if (const auto remote = remote_at(packet.flow.remote)) remote->fire(Remote::Event::media, {.packet = &packet});
  if (packet.flow.remote.ip == config_.pc5.server.flow.remote.ip) translator_.take(packet);
}

bool AlgRelay::admits(const sip::Incoming& request) {
  return is_from_server(request.flow) || remote_at(request.flow.remote) || !step(req::ts23779_5_3_1_2_2::step_3_linked);
}

bool AlgRelay::takes_outside_dialog(const Transaction& transaction) {
  const auto& [request, envelope, flow] = transaction->request();
  if (request.method() == "INFO" && is_from_server(flow)) {
    tune(*transaction);
  } else if (const auto remote = remote_at(flow.remote); remote && request.method() == "REGISTER") {
    remote->take_register(transaction);
  } else {
    return false;
  }
  return true;
}

// Steps 6b, 6c and 6h.
void AlgRelay::tune(sip::ServerTransaction& info) {
  const auto delivery = Delivery::of(info.request().message);
  if (!delivery) return info.respond(400, delivery.error().message);
  auto* const group = translator_.find(delivery->group);
  if (group == nullptr) return info.respond(404, "no Remote UE here is in this group");
  const auto& envelope = info.request().envelope;
  if (envelope.call_id == group->told_in && envelope.cseq.number < group->told_number)
    return info.respond(500, "the CSeq is below that of an earlier request");
  group->told_in = envelope.call_id;
  group->told_number = envelope.cseq.number;
  if (step(req::ts23779_5_3_1_2_3::step_6h)) group->tmgi = delivery->tmgi;
  if (step(req::ts23779_5_3_1_2_3::step_6c)) info.respond(200);
}

void AlgRelay::on_invite(const Transaction& invite) {
  const auto& flow = invite->request().flow;
  const auto remote = is_from_server(flow) ? nullptr : remote_at(flow.remote);
  remote ? remote->take_invite(invite) : invite->respond(403, "only a Remote UE starts a session here");
}

void AlgRelay::on_signal(const Signal& stimulus) {
  if (stimulus.name == "register") sa_r_.start();
  if (auto* const group = translator_.find(value_of(stimulus, "group")); group != nullptr && stimulus.name == "pc5") {
    group->mode = mode_of(stimulus);
    translator_.review(*group);
  }
}

Result<std::unique_ptr<Role>> make_alg_relay(const Json& config, const Surroundings& surroundings) {
  auto read = AlgConfig::read(config, surroundings);
  if (auto failure = config.failure()) return *failure;
  auto relay = std::make_unique<AlgRelay>(std::move(read), surroundings.seed);
  auto further = relay->further_addresses();
  return role_of(std::move(relay), std::move(further));
}

}  // namespace mayday::relay
