#pragma once

#include "mayday/reference/first_to_answer/leg.hpp"

// The user agent core of RFC 3261 8.2 and 12, which the MCPTT server and client share.
namespace mayday::mcptt {

inline constexpr std::string_view allowed_methods = "INVITE, ACK, CANCEL, BYE, UPDATE, INFO, OPTIONS";

class UserAgent;

/// One call, and the legs that it owns. The user agent keeps it until it is over.
class Session : public std::enable_shared_from_this<Session> {
 public:
  explicit Session(UserAgent& agent) : agent_(agent) {}
  virtual ~Session() = default;

  /// Whatever moves the machines goes through here, so that a call which has come to its end is let go.
  void run(const std::function<void()>& work);

  /// `message` is the answer or the BYE that the event stands for, and otherwise null.
  virtual void take(std::size_t index, leg::Event event, const sip::Message* message) = 0;
  /// An UPDATE or INFO.
  virtual void take_request(std::size_t index, const Transaction& transaction) = 0;
  /// Adds what the call has to say to the INVITE, 200 or BYE that a leg is about to send.
  virtual void complete(std::size_t index, leg::Effect effect, sip::Message& message) = 0;
  [[nodiscard]] virtual leg::State state_of(std::size_t index) const = 0;

 protected:
  [[nodiscard]] virtual bool has_ended() const = 0;
  /// Each adds the leg with the next number.
  void add_leg(const sip::Hop& hop, const Transaction& invite);
  void add_leg(const sip::Hop& hop, std::string_view uri, std::string_view from, std::string_view to);
  Leg& leg_at(std::size_t index) { return *legs_.at(index); }

 private:
  Leg& new_leg(const sip::Hop& hop);
  void enrol_last_leg();

  UserAgent& agent_;
  std::vector<std::shared_ptr<Leg>> legs_;
};

class UserAgent : public sip::Stack {
 public:
  using Stack::Stack;

  [[nodiscard]] std::size_t live_calls() const { return sessions_.size(); }

 protected:
  /// An INVITE outside any dialog.
  virtual void on_invite(const Transaction& invite) = 0;
  /// Is shown each request outside a dialog first, and says whether it has dealt with it.
  virtual bool takes_outside_dialog(const Transaction& /*request*/) { return false; }
  /// Whether a request for a dialog may come on this flow.
  [[nodiscard]] virtual bool may_use(const Leg& /*dialog*/, const Flow& /*flow*/) const { return true; }

 private:
  friend class Session;

  void on_request(const Transaction& transaction) final;
  void on_ack(const sip::Incoming& ack) final;
  bool admits_bye_beyond_cap(const sip::Incoming& bye) override;
  [[nodiscard]] std::shared_ptr<Leg> leg_for(const sip::Incoming& request) const;

  std::set<std::shared_ptr<Session>> sessions_;
  std::map<std::string, std::shared_ptr<Leg>> legs_;
};

void refuse_without_dialog(sip::ServerTransaction& transaction);

}  // namespace mayday::mcptt
