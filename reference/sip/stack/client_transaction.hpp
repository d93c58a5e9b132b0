#pragma once

#include <memory>

#include "mayday/reference/base/timers.hpp"
#include "mayday/reference/sip/stack/settings.hpp"
#include "mayday/reference/sip/stack/transport.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"

namespace mayday::sip {

class Stack;

/// Carries out the effects of a client transaction machine. The stack owns it, and it owns its user.
class ClientTransaction : public std::enable_shared_from_this<ClientTransaction> {
 public:
  class User {
   public:
    virtual ~User() = default;
    virtual void on_response(const Incoming& response) = 0;
    virtual void on_timeout() {}
    virtual void on_transport_error() {}
  };

  /// `request` has its Via. Use Stack::send_request to make one.
  ClientTransaction(Stack& stack, std::string key, Message request, Hop hop, std::shared_ptr<User> user);

  void start();
  void receive(const Incoming& response);
  void transport_error();
  /// Stops waiting for a final response.
  void abandon() { fire(machines::client::Event::abandon); }

  [[nodiscard]] const Message& request() const { return request_; }
  [[nodiscard]] const Flow& flow() const { return flow_; }

 private:
  void fire(machines::client::Event event, const Incoming* response = nullptr);
  void run(machines::client::Effect effect, const Incoming* response);
  void set(Timer& timer, Time delay, machines::client::Event event);
  void use(Transport transport);

  Stack& stack_;
  std::string key_;
  Message request_;
  Flow flow_;
  bool may_change_transport_;
  std::shared_ptr<User> user_;
  machines::client::Transaction machine_;
  Timer retransmission_;
  Timer lifetime_;
  Time timeout_at_;  ///< A fall back to UDP does not put it off, or Timer C could come first.
  Time interval_{0};
};

}  // namespace mayday::sip
