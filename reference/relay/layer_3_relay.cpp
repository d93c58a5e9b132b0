#include <list>

#include <fmt/core.h>

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/relay/pc5_relay.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;

constexpr int media_offset = 2;

/// An IP router between PC5 and the server's host (TR 23.779 5.3.1.1). It reads nothing that it routes.
class Layer3Relay : public Pc5Relay {
 public:
  Layer3Relay(const Pc5Config& config, const std::vector<Address>& pool, std::string_view seed)
      : Pc5Relay(config, seed), server_(config.server.flow.remote.ip), timeout_(config.link_timeout) {
    for (const auto& address : pool) leases_.emplace_back(address, timers());
  }

 private:
  struct Lease {
    Lease(Address from_pool, Timers& timers) : address(std::move(from_pool)), silence(timers) {}
    [[nodiscard]] bool has(const Address& one) const {
      return one.ip == address.ip && (one.port == address.port || one.port == address.port + media_offset);
    }

    Address address;
    std::optional<Address> holder;
    std::uint32_t l2_id = 0;
    std::string token;
    Timer silence;
  };

  bool admits(const sip::Incoming& /*request*/) override { return false; }
  void on_invite(const Transaction& invite) override { invite->respond(403, "this relay has no gateway for SIP"); }
  [[nodiscard]] std::string announcement() const override { return "layer-3"; }

  void on_frame(const Frame& frame, const Address& from) override {
    const auto lease = std::ranges::find(leases_, std::optional(from), &Lease::holder);
    if (frame.type == Frame::Type::link_request)
      return link(lease != leases_.end() ? lease : std::ranges::find(leases_, std::optional<Address>(), &Lease::holder),
                  frame, from);
    if (lease == leases_.end()) return;
    if (frame.type == Frame::Type::link_release) take_back(lease);
    const auto packet = frame.type == Frame::Type::ip ? Routed::parse(frame.payload) : Error{};
    if (packet && lease->has(packet->ue) && packet->remote.ip == server_ && step(req::ts23779_5_3_1_1::layer_3))
      send_datagram(packet->ue, packet->remote, packet->data);
  }

  void link(std::list<Lease>::iterator lease, const Frame& frame, const Address& from) {
    if (lease == leases_.end())
      return send_frame(from, Frame::Type::link_release, frame.from, "every address of the pool is given out");
    if (!lease->holder) lease->token = random().token();
    lease->holder = from;
    lease->l2_id = frame.from;
    lease->silence.start(timeout_, [this, lease] { take_back(lease); });
    send_frame(from, Frame::Type::link_accept, frame.from,
               fmt::format("layer-3 {} {}", lease->address.text(), lease->token));
  }

  // The server may still know the last holder by this address, so it goes to the end of the line.
  void take_back(std::list<Lease>::iterator lease) {
    lease->holder.reset();
    leases_.splice(leases_.end(), leases_, lease);
  }

  void on_packet(const Bytes& packet) override {
    const auto& [transport, local, remote] = packet.flow;
    for (const auto& lease : leases_) {
      if (!lease.holder || !lease.has(local) || remote.ip != server_ || !step(req::ts23779_5_3_1_1::layer_3)) continue;
      send_frame(*lease.holder, Frame::Type::ip, lease.l2_id, Routed{local, remote, packet.data}.bytes());
    }
  }

  std::string server_;
  Time timeout_;
  std::list<Lease> leases_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_layer_3_relay(const Json& config, const Surroundings& surroundings) {
  auto read = Pc5Config::read(config, {"pool"});
  static_cast<void>(read_readings(config["readings"]));
  std::vector<Address> pool;
  for (const auto& item : config["pool"].required().items()) {
    auto media = pool.emplace_back(read_own_address(item, read.own));
    media.port += media_offset;
    if (media.port < media_offset || contains(read.own, media))
      item.complain("the port two above this one has to be free for media");
    read.own.push_back(media);
  }
  if (pool.empty()) config["pool"].complain("name at least one address");
  if (auto failure = config.failure()) return *failure;
  auto relay = std::make_unique<Layer3Relay>(read, pool, surroundings.seed);
  auto further = relay->further_addresses();
  return role_of(std::move(relay), std::move(further));
}

}  // namespace mayday::relay
