#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/config.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/relay/roles.hpp"
#include "mayday/reference/relay/ue_client.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
namespace functions = req::ts23779_5_3_1_1;

constexpr Time solicit_interval{1000};

struct LinkConfig {
  Address pc5;
  std::uint32_t l2_id;
  std::vector<Address> relays;
  std::vector<std::string> kinds;
  Address server;
  Time timeout;
};

/// The Remote UE's end of PC5. It finds a relay, keeps a link to it, and runs a client over that link.
class RemoteUe : public Role {
 public:
  RemoteUe(UeConfig config, LinkConfig link, std::string_view seed)
      : config_(std::move(config)), link_(std::move(link)), random_(seed), groups_(config_.groups) {
    repetition_.start(Time(0), [this] { solicit(); });
  }

  Outputs handle(Time now, const Input& input) override {
    timers_.advance(now);
    const auto* const bytes = std::get_if<Bytes>(&input);
    if (const auto* const stimulus = std::get_if<Signal>(&input)) note_wish(*stimulus);
    if (bytes != nullptr && bytes->flow.local == link_.pc5) {
      if (const auto frame = Frame::parse(bytes->data)) take(*frame, bytes->flow.remote);
      give(Tick{});
    } else {
      give(bytes != nullptr && routed_ ? Tick{} : input);
    }
    return std::exchange(outputs_, {});
  }

  [[nodiscard]] std::optional<Time> deadline() const override {
    const auto own = timers_.deadline();
    const auto other = client_ ? client_->deadline() : std::nullopt;
    return own && other ? std::min(own, other) : own ? own : other;
  }

  [[nodiscard]] std::vector<Address> addresses() const override {
    return {config_.sip.listen.front(), link_.pc5, config_.media};
  }

 private:
  void note_wish(const Signal& stimulus) {
    const auto group = value_of(stimulus, "group");
    if (stimulus.name == "leave") std::erase(groups_, group);
    if (stimulus.name == "join" && sip::parse_uri(group) && !contains(groups_, group)) groups_.push_back(group);
  }

  void send(const Address& to, Frame::Type type, std::string payload = "") {
    outputs_.emplace_back(
        Bytes{{Transport::udp, link_.pc5, to}, Frame{type, link_.l2_id, relay_id_, std::move(payload)}.bytes()});
  }

  void solicit() {
    for (const auto& relay : link_.relays) send(relay, Frame::Type::solicit);
    repetition_.start(solicit_interval, [this] { solicit(); });
  }

  void ask_for_link() {
    send(*relay_, Frame::Type::link_request);
    repetition_.start(client_ ? link_.timeout / 3 : std::min(solicit_interval, link_.timeout / 3),
                      [this] { ask_for_link(); });
  }

  void lose_link(const std::string& cause) {
    if (!step(req::ts23779_5_3_1_2_2::link_loss)) return;
    if (client_) outputs_.emplace_back(Signal{"unregistered", {{"cause", cause}}});
    client_.reset();
    relay_.reset();
    relay_id_ = Frame::to_all;
    silence_.stop();
    repetition_.start(solicit_interval, [this] { solicit(); });
  }

  void expect_word() {
    silence_.start(link_.timeout, [this] { lose_link("the relay has fallen silent"); });
  }

  [[nodiscard]] bool accepts(std::string_view kind) const {
    return (kind == "alg" || kind == "layer-3") && (contains(link_.kinds, kind) || !step(functions::choice));
  }

  void take(const Frame& frame, const Address& from) {
    const bool for_us = frame.to == link_.l2_id;
    if (!relay_) {
      if (frame.type != Frame::Type::announce || !(for_us || frame.to == Frame::to_all) ||
          !contains(link_.relays, from) || !accepts(split(frame.payload, ' ').front()))
        return;
      std::tie(relay_, relay_id_) = std::tie(from, frame.from);
      expect_word();
      return ask_for_link();
    }
    if (from != relay_ || frame.from != relay_id_) return;
    if (frame.type == Frame::Type::multicast && client_) client_->hear(frame.payload, frame.to);
    if (!for_us) return;
    if (frame.type == Frame::Type::link_release) lose_link("the relay released the link: " + printable(frame.payload));
    if (frame.type == Frame::Type::link_accept) take_link(frame.payload);
    if (const auto packet = frame.type == Frame::Type::ip && routed_ ? Routed::parse(frame.payload) : Error{})
      give(Bytes{{Transport::udp, packet->ue, packet->remote}, packet->data});
  }

  // Another token means that the relay has forgotten the link, and so the registration.
  void take_link(const std::string& payload) {
    const auto words = split(payload, ' ');
    const auto address = words.size() == 3 ? parse_address(words[1]) : Error{};
    if (!address || !accepts(words[0]) || (words[0] == "alg" && address->ip != relay_->ip)) return;
    expect_word();
    if (client_ && payload == accepted_) return;
    accepted_ = payload;
    routed_ = words[0] == "layer-3";
    auto config = config_;
    if (routed_ && step(functions::layer_3_ue)) {
      config.sip.listen = {*address};
      config.media = {address->ip, static_cast<std::uint16_t>(address->port + 2)};
    }
    client_ = std::make_unique<UeClient>(std::move(config), routed_ ? link_.server : *address, groups_, sqn_,
                                         random_.bytes(32), timers_.now());
    repetition_.start(link_.timeout / 3, [this] { ask_for_link(); });
  }

  void give(const Input& input) {
    for (auto& output : client_ ? client_->take(timers_.now(), input) : Outputs()) {
      if (const auto* const bytes = std::get_if<Bytes>(&output); bytes != nullptr && routed_) {
        send(*relay_, Frame::Type::ip, Routed{bytes->flow.local, bytes->flow.remote, bytes->data}.bytes());
      } else {
        outputs_.push_back(std::move(output));
      }
    }
  }

  const UeConfig config_;
  const LinkConfig link_;
  Random random_;
  std::vector<std::string> groups_;  ///< Those that the user wants to be in.
  std::uint64_t sqn_ = 0;
  Timers timers_;
  Timer repetition_{timers_};
  Timer silence_{timers_};
  std::optional<Address> relay_;
  std::uint32_t relay_id_ = Frame::to_all;
  std::string accepted_;
  bool routed_ = false;  ///< The relay is a layer-3 one.
  std::unique_ptr<UeClient> client_;
  Outputs outputs_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_remote_ue(const Json& config, const Surroundings& surroundings) {
  config.keys(
      sip::Settings::keys({"identity", "server", "server_identity", "usim", "expires_s", "pc5", "l2_id",
                           "link_timeout_ms", "media", "relays", "kinds", "groups", "password", "csk", "echo"}));
  UeConfig ue{sip::Settings::read(config), read_readings(config["readings"]), Account::read(config, surroundings)};
  if (ue.sip.listen.size() != 1) config["listen"].complain("name one address");
  auto own = ue.sip.listen;
  ue.media = read_own_address(config["media"], own);
  for (const auto& item : config["groups"].items()) ue.groups.push_back(read_identity(item));
  ue.password = config["password"].string("");
  ue.csk = mcptt::read_protection(config["csk"], surroundings, ue.account.identity, ue.account.identity);
  ue.echo = config["echo"].boolean(false);
  LinkConfig link{read_own_address(config["pc5"], own),    read_l2_id(config["l2_id"]), {}, {},
                  read_server(config, ue.sip).flow.remote, read_link_timeout(config)};
  for (const auto& item : config["relays"].required().items()) link.relays.push_back(item.address());
  const std::vector<std::string_view> kinds{"alg", "layer-3"};
  for (const auto& item : config["kinds"].one_or_more()) link.kinds.emplace_back(kinds[item.choice(kinds)]);
  if (!config["kinds"]) link.kinds.assign(kinds.begin(), kinds.end());
  if (auto failure = config.failure()) return *failure;
  return std::unique_ptr<Role>(std::make_unique<RemoteUe>(std::move(ue), std::move(link), surroundings.seed));
}

}  // namespace mayday::relay
