#pragma once

#include <memory>
#include <optional>

#include "mayday/reference/sip/stack/stack.hpp"
#include "mayday/statemachines/sip/forwarding.hpp"

namespace mayday::sip {

class Branch;

/// Joins a request's server transaction to one branch at a time (RFC 3261 16.7). It lives as long as a branch does.
/// By itself it is a plain stateful proxy; a role overrides on_event to try other branches or to give its own answer.
class ResponseContext : public std::enable_shared_from_this<ResponseContext> {
 public:
  using Event = machines::forwarding::Event;

  ResponseContext(Stack& stack, std::shared_ptr<ServerTransaction> transaction);
  virtual ~ResponseContext() = default;

  /// Starts a branch. Without a hop, the branch is unreachable at once.
  void forward(Message request, const std::optional<Hop>& hop);

 protected:
  /// `response` is null for an event that is no response, and otherwise has lost our Via.
  virtual void on_event(Event event, const Message* response) { pass_on(event, response); }
  /// The last chance to edit, or learn from, a response from downstream that goes upstream.
  virtual void before_relay(Message& /*response*/) {}

  /// Does what a plain proxy does with the event.
  void pass_on(Event event, const Message* response);
  void cancel_branch();

  [[nodiscard]] Stack& stack() const { return stack_; }
  [[nodiscard]] ServerTransaction& transaction() const { return *transaction_; }
  [[nodiscard]] const Incoming& request() const { return transaction_->request(); }

 private:
  friend class Branch;

  void take_response(Message response);
  void relay(Message response);

  Stack& stack_;
  std::shared_ptr<ServerTransaction> transaction_;
  machines::forwarding::Forwarding machine_;
  std::weak_ptr<Branch> branch_;
  std::optional<Message> earlier_failure_;
};

}  // namespace mayday::sip
