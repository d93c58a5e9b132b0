#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/client_call.hpp"
#include "mayday/reference/first_to_answer/roles.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

/// The client's SIP, and its one call at a time.
class Phone : public UserAgent {
 public:
  Phone(Device& device, std::string_view seed) : UserAgent(device.config.sip, seed), device_(device) {}

  void hear(const Bytes& bytes) {
    if (const auto call = current()) return call->hear(bytes.data);
    device_.indications.push_back({"media-refused", {{"cause", "there is no call"}}});
  }

 private:
  bool admits(const sip::Incoming& request) override {
    return request.flow.remote.ip == device_.config.server.hop.flow.remote.ip;
  }

  void on_invite(const Transaction& invite) override {
    if (current() && machines::step(req::ts24379_11_1_1::busy)) return invite->respond(486);
    new_call()->start(invite);
  }

  void on_signal(const Signal& stimulus) override {
    if (const auto failure = obey(stimulus))
      device_.indications.push_back(
          {"stimulus-refused", {{"name", printable(stimulus.name)}, {"cause", failure->message}}});
  }

  Failure obey(const Signal& stimulus) {
    const auto& name = stimulus.name;
    const auto value = [&](const char* key) { return stimulus.values.contains(key) ? stimulus.values.at(key) : ""; };
    const auto call = current();
    if (name == "call") return call ? Error{"there is a call already"} : place(value("to"));
    if (name != "answer" && name != "hang-up" && name != "talk")
      return Error{"the stimuli are call, answer, hang-up and talk"};
    if (!call) return Error{"there is no call"};
    if (name == "answer") call->accept();
    if (name == "hang-up") call->hang_up();
    if (name == "talk") call->talk(value("text"));
    return {};
  }

  Failure place(const std::string& list) {
    std::vector<std::string> targets;
    const auto spaced = replace_all(list, ",", " ");
    for (const auto id : split(spaced, ' ')) {
      if (printable(id, mikey::max_uri_size) != id) return Error{"an MCPTT ID is plain text of at most 1024 octets"};
      if (!id.empty()) targets.emplace_back(id);
    }
    if (targets.empty()) return Error{"\"to\" has to list the MCPTT IDs to call"};
    new_call()->place(std::move(targets));
    return {};
  }

  /// A call that has ended may still be waiting for a response, which does not keep the user from another.
  [[nodiscard]] std::shared_ptr<ClientCall> current() const {
    auto call = latest_.lock();
    return call && !call->has_ended() ? call : nullptr;
  }

  std::shared_ptr<ClientCall> new_call() {
    auto call = std::make_shared<ClientCall>(*this, device_);
    latest_ = call;
    return call;
  }

  Device& device_;
  std::weak_ptr<ClientCall> latest_;
};

/// Parts the media from the SIP.
class Client : public Role {
 public:
  Client(ClientConfig config, const Surroundings& surroundings)
      : device_{std::move(config), surroundings.epoch}, phone_(device_, surroundings.seed) {}

  Outputs handle(Time now, const Input& input) override {
    const auto* const bytes = std::get_if<Bytes>(&input);
    const bool is_media = bytes != nullptr && bytes->flow.local == device_.config.media;
    auto outputs = is_media ? phone_.handle(now, Tick{}) : phone_.handle(now, input);
    if (is_media && !bytes->flow.reliable()) {
      phone_.hear(*bytes);
      for (auto& output : phone_.transport().take_outputs()) outputs.push_back(std::move(output));
    }
    for (auto& indication : std::exchange(device_.indications, {})) outputs.emplace_back(std::move(indication));
    return outputs;
  }

  [[nodiscard]] std::optional<Time> deadline() const override { return phone_.deadline(); }

  [[nodiscard]] std::vector<Address> addresses() const override {
    auto all = phone_.addresses();
    all.push_back(device_.config.media);
    return all;
  }

 private:
  Device device_;
  Phone phone_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_client(const Json& config, const Surroundings& surroundings) {
  auto read = ClientConfig::read(config, surroundings);
  if (!read) return read.error();
  return std::unique_ptr<Role>(std::make_unique<Client>(std::move(*read), surroundings));
}

}  // namespace mayday::mcptt
