#pragma once

#include "mayday/reference/first_to_answer/config.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/first_to_answer/user_agent.hpp"
#include "mayday/statemachines/first_to_answer/server.hpp"

namespace mayday::mcptt {

/// A first-to-answer call at the server, which is a back-to-back user agent. It passes session descriptions on as they
/// are, so the PCK stays sealed and the media goes from client to client.
class ServerCall : public Session, private machines::mcptt_server::Call {
 public:
  ServerCall(UserAgent& agent, const ServerConfig& config);

  void start(const Transaction& invite);

 private:
  using Effect = machines::mcptt_server::Effect;

  /// The other end of a leg.
  struct Party {
    const Peer* peer;  ///< Null for a caller who is not served.
    std::string id;
    std::string release_reason;  ///< For the BYE that it may get.
  };

  void take(std::size_t index, leg::Event event, const sip::Message* message) override;
  void take_request(std::size_t index, const Transaction& transaction) override;
  void complete(std::size_t index, leg::Effect effect, sip::Message& message) override;
  [[nodiscard]] leg::State state_of(std::size_t index) const override { return legs.at(index); }
  [[nodiscard]] bool has_ended() const override { return state == machines::mcptt_server::State::ended; }
  void carry_out(Effect effect, std::size_t index) override;
  void carry_out(leg::Effect effect, std::size_t index) override { leg_at(index).carry_out(effect); }

  [[nodiscard]] const Peer* sender_of(const sip::Incoming& invite) const;
  [[nodiscard]] Failure check_request() const;
  void list_invitees();
  void invite(std::size_t index, sip::Message& message);
  void relay(std::size_t from);
  void start_timer(Time length, std::string_view reason);
  void give_reason(std::string_view reason);
  [[nodiscard]] Received read_from(std::size_t index, const sip::Message& message) const;
  void write_to(std::size_t index, sip::Message& message, const Content& content);

  UserAgent& agent_;
  const ServerConfig& config_;
  std::vector<Party> parties_;
  Received request_;
  std::string answer_;     ///< The SDP of the answer that is being decided on.
  Transaction in_dialog_;  ///< Until it is passed on.
  Timer timer_;
};

}  // namespace mayday::mcptt
