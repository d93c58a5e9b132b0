#include "mayday/reference/relay/agent.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/relay/frame.hpp"

namespace mayday::relay {
namespace {

class AgentRole : public Role {
 public:
  AgentRole(std::unique_ptr<Agent> agent, std::vector<Address> further)
      : agent_(std::move(agent)), addresses_(std::move(further)) {
    addresses_.insert(addresses_.begin(), agent_->settings().listen.begin(), agent_->settings().listen.end());
  }

  Outputs handle(Time now, const Input& input) override { return agent_->take(now, input); }
  [[nodiscard]] std::optional<Time> deadline() const override { return agent_->deadline(); }
  [[nodiscard]] std::vector<Address> addresses() const override { return addresses_; }

 private:
  std::unique_ptr<Agent> agent_;
  std::vector<Address> addresses_;
};

}  // namespace

void send_request(sip::Stack& stack, sip::Message request, const sip::Hop& hop, mcptt::Leg::Outcome outcome) {
  stack.send_request(std::move(request), hop, mcptt::reporting_to(std::move(outcome)));
}

bool is_success(const sip::Message* response) { return response != nullptr && response->status() / 100 == 2; }

std::uint32_t expiry_in(const sip::Message& message, std::uint32_t otherwise) {
  const auto contact = sip::parse_name_addr(message.first("Contact"));
  const auto text =
      contact && contact->params.has("expires") ? contact->params.value("expires") : message.first("Expires");
  return static_cast<std::uint32_t>(to_number(text, UINT32_MAX).value_or(otherwise));
}

void Call::release() {
  if (std::exchange(ended_, true)) return;
  run([&] {
    on_end();
    for (std::size_t index = 0; index < legs_.size(); ++index) {
      if (leg::is_open(legs_.at(index))) on_leg(index, leg::Event::release);
    }
  });
}

void Call::on_leg(std::size_t index, leg::Event event, const sip::Message* message) {
  const auto before = legs_.at(index);
  leg::Leg machine(leg::table(), before);
  const auto effects = machine.fire(event);
  legs_.at(index) = machine.state();
  for (const auto effect : effects) {
    leg_at(index).carry_out(effect);
    if (effect == leg::Effect::report_end) release();
    if (effect != leg::Effect::report_answer) continue;
    // An answer may cross our CANCEL.
    ended_ ? on_leg(index, leg::Event::release) : on_answer(*message);
  }
  if (before == leg::State::answered && legs_.at(index) == leg::State::confirmed) on_confirmed();
}

Outputs Agent::take(Time now, const Input& input) {
  const auto* const bytes = std::get_if<Bytes>(&input);
  if (bytes == nullptr || contains(settings().listen, bytes->flow.local)) return handle(now, input);
  timers().advance(now);
  if (!bytes->flow.reliable()) on_datagram(*bytes);
  return handle(now, Tick{});
}

std::unique_ptr<Role> role_of(std::unique_ptr<Agent> agent, std::vector<Address> further) {
  return std::make_unique<AgentRole>(std::move(agent), std::move(further));
}

std::string value_of(const Signal& stimulus, const std::string& name) {
  return stimulus.values.contains(name) ? stimulus.values.at(name) : "";
}

Mode mode_of(const Signal& stimulus) {
  const auto mode = value_of(stimulus, "mode");
  return mode == "multicast" ? Mode::multicast : mode == "unicast" ? Mode::unicast : Mode::automatic;
}

std::string read_identity(const Json& json) {
  auto text = json.string();
  const auto uri = sip::parse_uri(text);
  if (!uri || uri->scheme != sip::Scheme::sip || uri->user.empty() || !uri->params.empty() || !uri->headers.empty())
    json.complain("expected a URI such as sip:alice@mcptt.example");
  return text;
}

Address read_own_address(const Json& json, std::vector<Address>& taken) {
  auto address = json.address();
  if (address.is_wildcard() || address.port == 0 || contains(taken, address))
    json.complain("name one address and one port that have no other use here");
  taken.push_back(address);
  return address;
}

std::uint32_t read_l2_id(const Json& json) {
  const auto id = parse_id(json.string()).value_or(Frame::to_all);
  if (id == Frame::to_all) json.complain("expected six hexadecimal digits other than ffffff");
  return static_cast<std::uint32_t>(id);
}

Time read_link_timeout(const Json& config) { return Time(config["link_timeout_ms"].integer(30, 86'400'000, 15'000)); }

std::uint32_t read_expiry(const Json& config) {
  return static_cast<std::uint32_t>(config["expires_s"].integer(1, 604'800, 600));
}

sip::Hop read_server(const Json& config, const sip::Settings& settings) {
  const auto text = settings.read_next_hop(config["server"]);
  const auto uri = sip::parse_uri(text);
  return {(uri ? settings.resolve(*uri) : std::nullopt).value_or(sip::Hop()).flow};
}

}  // namespace mayday::relay
