#pragma once

#include "mayday/reference/sip/proxy/response_context.hpp"
#include "mayday/statemachines/sip/branch.hpp"

namespace mayday::sip {

/// Carries out the effects of the branch machine. Its client transaction owns it.
class Branch : public ClientTransaction::User, public std::enable_shared_from_this<Branch> {
 public:
  explicit Branch(std::shared_ptr<ResponseContext> context);

  void start(Message request, const Hop& hop);
  void cancel() { fire(Event::cancel); }

 private:
  using Event = machines::branch::Event;

  void on_response(const Incoming& response) override;
  void on_timeout() override { fire(Event::timeout); }
  void on_transport_error() override { fire(Event::transport_error); }
  void fire(Event event, const Message* response = nullptr);

  std::shared_ptr<ResponseContext> context_;
  std::weak_ptr<ClientTransaction> transaction_;
  machines::branch::Branch machine_;
  Timer timer_;
};

}  // namespace mayday::sip
