#include "mayday/reference/sip/proxy/branch.hpp"

namespace mayday::sip {

using machines::branch::Effect;
using machines::branch::Fact;

Branch::Branch(std::shared_ptr<ResponseContext> context)
    : context_(std::move(context)), machine_(machines::branch::table()), timer_(context_->stack().timers()) {}

void Branch::start(Message request, const Hop& hop) {
  transaction_ =
      context_->stack().forward_request(std::move(request), hop, shared_from_this(), context_->transaction());
  fire(Event::start);
}

void Branch::on_response(const Incoming& response) {
  fire(machines::branch::event_for(response.message.status()), &response.message);
}

void Branch::fire(Event event, const Message* response) {
  using Outcome = ResponseContext::Event;
  const auto alive = shared_from_this();
  const auto transaction = transaction_.lock();
  auto& stack = context_->stack();
  const auto facts = machines::Facts<Fact>().set(Fact::invite, context_->request().message.method() == "INVITE");
  for (const auto effect : machine_.fire(event, facts)) {
    switch (effect) {
      case Effect::start_timer_c: timer_.start(stack.settings().timer_c, [this] { fire(Event::timer_c); }); break;
      case Effect::start_give_up_timer:
        timer_.start(64 * stack.settings().t1, [this] { fire(Event::give_up_timer); });
        break;
      case Effect::stop_timer: timer_.stop(); break;
      case Effect::send_cancel:
        if (transaction) stack.send_cancel(*transaction);
        break;
      case Effect::abandon_transaction:
        if (transaction) transaction->abandon();
        break;
      case Effect::report_response: context_->take_response(*response); break;
      case Effect::report_silence: context_->on_event(Outcome::silence, nullptr); break;
      case Effect::report_stall: context_->on_event(Outcome::stall, nullptr); break;
      case Effect::report_unreachable: context_->on_event(Outcome::unreachable, nullptr); break;
    }
  }
}

}  // namespace mayday::sip
