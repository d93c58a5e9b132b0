#pragma once

#include <functional>
#include <memory>

#include "mayday/reference/base/timers.hpp"
#include "mayday/reference/sip/stack/occupancy.hpp"
#include "mayday/reference/sip/stack/transport.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"

namespace mayday::sip {

class Stack;

/// Carries out the effects of a server transaction machine.
class ServerTransaction : public std::enable_shared_from_this<ServerTransaction> {
 public:
  ServerTransaction(Stack& stack, std::string key, Incoming request, Precedence precedence = Precedence::ordinary);

  /// Takes the request, a repeat of it, or its ACK.
  void receive(const Incoming& request);

  /// A response to the request, with this transaction's To tag.
  [[nodiscard]] Message make_response(int status);
  void respond(const Message& response);
  /// Responds with `cause`, if there is one, in a Warning.
  void respond(int status, std::string_view cause = {});
  /// Ends a non-INVITE transaction without a final response.
  void abandon() { fire(machines::server::Event::abandon); }
  /// Ends the transaction as if its request had never come.
  void ignore();

  /// Sets what a CANCEL that matches this transaction does, if it is an INVITE's.
  void on_cancel(std::function<void()> action) {
    if (request_.message.method() == "INVITE") on_cancel_ = std::move(action);
  }
  /// Answers such a CANCEL and acts on it (RFC 3261 9.2).
  void take_cancel(ServerTransaction& cancel);

  [[nodiscard]] const Incoming& request() const { return request_; }
  [[nodiscard]] Precedence precedence() const { return precedence_; }

 private:
  void fire(machines::server::Event event, const Message* response = nullptr, const Incoming* request = nullptr);
  void run(machines::server::Effect effect, const Message* response, const Incoming* request);
  void set(Timer& timer, Time delay, machines::server::Event event);
  void send_latest();
  const std::string& tag();

  Stack& stack_;
  std::string key_;
  Incoming request_;
  Precedence precedence_;
  machines::server::Transaction machine_;
  Timer repetition_;
  Timer lifetime_;
  Time interval_{0};
  std::string tag_;
  std::string latest_response_;
  std::function<void()> on_cancel_;
};

}  // namespace mayday::sip
