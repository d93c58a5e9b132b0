#include "mayday/reference/first_to_answer/roles.hpp"
#include "mayday/reference/first_to_answer/server_call.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

class Server : public UserAgent {
 public:
  Server(ServerConfig config, std::string_view seed) : UserAgent(config.sip, seed), config_(std::move(config)) {}

 private:
  void on_invite(const Transaction& invite) override {
    if (live_calls() >= config_.max_calls && machines::step(req::ts33180_7_2_4_2::call_limit))
      return invite->respond(503, "the limit of " + std::to_string(config_.max_calls) + " calls is reached");
    std::make_shared<ServerCall>(*this, config_)->start(invite);
  }

  ServerConfig config_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_server(const Json& config, const Surroundings& surroundings) {
  auto read = ServerConfig::read(config, surroundings);
  if (!read) return read.error();
  return std::unique_ptr<Role>(std::make_unique<Server>(std::move(*read), surroundings.seed));
}

}  // namespace mayday::mcptt
