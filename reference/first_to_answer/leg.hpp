#pragma once

#include <set>

#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/stack/stack.hpp"
#include "mayday/statemachines/first_to_answer/leg.hpp"

namespace mayday::mcptt {

namespace leg = machines::leg;
using Transaction = std::shared_ptr<sip::ServerTransaction>;

class Session;

/// The messages and timers of one leg; its machine is in the call. Every request goes to one configured hop, whatever
/// the dialog's route and target, so a peer cannot steer the user agent elsewhere.
class Leg : public sip::ClientTransaction::User, public std::enable_shared_from_this<Leg> {
 public:
  using Outcome = std::function<void(const sip::Message* final_response)>;

  Leg(sip::Stack& stack, std::weak_ptr<Session> session, std::size_t index, sip::Hop hop);

  /// For a leg that is to send the INVITE.
  void address(std::string_view uri, std::string_view from, std::string_view to);
  /// For one that has received it.
  void take_invite(const Transaction& invite);
  /// What a request within the dialog has in Call-ID and as its To tag.
  [[nodiscard]] std::string key() const;
  [[nodiscard]] const Flow& flow() const { return hop_.flow; }
  static std::string key_of(const sip::Envelope& request);

  void carry_out(leg::Effect effect);
  void send_provisional(int status);
  /// Sets what the effect send_refusal sends; it is 480 until then.
  void refuse_with(int status, std::string_view warning);

  void take_request(const Transaction& transaction);
  void take_ack(const sip::Envelope& ack);
  /// Whether a BYE may pass the cap on transactions.
  bool spend_bye() { return sip::spend_bye(byes_beyond_cap_); }
  [[nodiscard]] sip::Message make_request(std::string_view method);
  /// `outcome` gets null if no final response comes.
  void send_request(sip::Message request, Outcome outcome);
  void add_contact(sip::Message& message) const;
  /// The response above 2xx to the INVITE that this leg sent, if one came.
  [[nodiscard]] const std::optional<sip::Message>& failure() const { return failure_; }

 private:
  void on_response(const sip::Incoming& response) override;
  void on_timeout() override { deliver(leg::Event::timeout); }
  void on_transport_error() override { deliver(leg::Event::failure); }
  void take_success(const sip::Incoming& response);
  void take_bye(const Transaction& bye);
  void deliver(leg::Event event, const sip::Message* message = nullptr);
  [[nodiscard]] sip::Message completed(sip::Message message, leg::Effect effect) const;
  [[nodiscard]] sip::Message dialog_response(int status);
  void acknowledge(const sip::DialogState& dialog);
  void repeat_answer(const sip::Message& answer, Time interval);
  void start_timeout();

  sip::Stack& stack_;
  std::weak_ptr<Session> session_;
  std::size_t index_;
  sip::Hop hop_;
  sip::DialogState dialog_;
  std::optional<std::string> remote_tag_;
  std::uint32_t local_sequence_ = 0;
  std::uint32_t remote_sequence_ = 0;
  std::weak_ptr<sip::ClientTransaction> sent_invite_;
  std::optional<sip::Message> failure_;
  std::set<std::string> other_forks_;
  Transaction received_invite_;
  Transaction bye_;  ///< Until it is answered.
  int byes_beyond_cap_ = 0;
  int refusal_ = 480;
  std::string warning_;
  Timer repetition_;
  Timer timeout_;
};

/// The user of a client transaction that wants to know only how it ends.
std::shared_ptr<sip::ClientTransaction::User> reporting_to(Leg::Outcome outcome);

}  // namespace mayday::mcptt
