#pragma once

#include "mayday/reference/first_to_answer/key_agreement.hpp"
#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/reference/first_to_answer/user_agent.hpp"
#include "mayday/statemachines/first_to_answer/client.hpp"

namespace mayday::mcptt {

/// What outlasts a client's calls.
struct Device {
  ClientConfig config;
  std::chrono::sys_time<Time> epoch;
  mikey::ReplayCache replays{config.clock_skew};
  std::vector<Signal> indications;
};

/// A first-to-answer call at a client, placed or received.
class ClientCall : public Session, private machines::mcptt_client::Call {
 public:
  ClientCall(UserAgent& agent, Device& device);

  void place(std::vector<std::string> targets);
  void start(const Transaction& invite);
  void accept();
  void hang_up();
  void talk(std::string_view payload);
  void hear(std::string_view packet);
  [[nodiscard]] bool has_ended() const override { return state == machines::mcptt_client::State::ended; }

 private:
  using Effect = machines::mcptt_client::Effect;
  using KeyEvent = machines::pck::Event;
  using KeyEffect = machines::pck::Effect;

  // client_call.cpp: the call.
  void take(std::size_t index, leg::Event event, const sip::Message* message) override;
  void complete(std::size_t index, leg::Effect effect, sip::Message& message) override;
  [[nodiscard]] leg::State state_of(std::size_t /*index*/) const override { return leg; }
  void carry_out(Effect effect) override;
  void carry_out(leg::Effect effect) override { leg_at(0).carry_out(effect); }
  [[nodiscard]] Failure check_request() const;
  void take_answer();
  void act(const std::function<void()>& work);
  void read(const sip::Message& message);
  void write(sip::Message& message, const Content& content);
  void tell(std::string name, std::map<std::string, std::string> values = {});
  [[nodiscard]] bool caller_keys() const;

  // client_keying.cpp: the PCK and the media.
  void take_request(std::size_t index, const Transaction& transaction) override;
  machines::Facts<machines::pck::Fact> facts_for(KeyEvent event) override;
  void carry_out(KeyEffect effect) override;
  void make_key();
  void use(const mikey::Key& key, bool is_own);
  void send_offer();
  void respond(int status, const Content& content);
  void send_media(bool protect);
  void play_media(bool unprotect);
  [[nodiscard]] std::string warning_about_key() const;
  [[nodiscard]] mikey::WallTime now() const;

  UserAgent& agent_;
  Device& device_;
  const ClientConfig& config_;
  Media media_;
  KeyAgreement agreement_;
  std::vector<std::string> targets_;  ///< None if the call was received.
  bool encrypted_;
  bool told_of_end_ = false;
  std::string release_reason_;
  std::string cause_;  ///< Of the latest trouble with a key.
  Timer call_timer_;
  Timer key_timer_;

  // What the event at hand brought, and what was made of it.
  Received received_;
  Transaction request_;  ///< Until it is answered.
  KeyAgreement::Examined examined_;
  std::optional<mikey::Parties> parties_;
  std::optional<mikey::Message> sealed_;
  std::string datagram_;
  bool is_unplayed_ = false;
};

}  // namespace mayday::mcptt
