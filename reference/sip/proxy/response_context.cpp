#include "mayday/reference/sip/proxy/response_context.hpp"

#include "mayday/reference/sip/proxy/branch.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {

namespace forwarding = machines::forwarding;
using machines::step;

ResponseContext::ResponseContext(Stack& stack, std::shared_ptr<ServerTransaction> transaction)
    : stack_(stack), transaction_(std::move(transaction)), machine_(forwarding::table()) {}

void ResponseContext::forward(Message request, const std::optional<Hop>& hop) {
  transaction_->on_cancel([weak = weak_from_this()] {
    if (const auto self = weak.lock()) self->on_event(Event::cancel, nullptr);
  });
  if (!hop) {
    on_event(Event::unreachable, nullptr);
    return;
  }
  ready_to_forward(request);
  const auto branch = std::make_shared<Branch>(shared_from_this());
  branch_ = branch;
  if (step(req::rfc3261_16_6::copy)) branch->start(std::move(request), *hop);
}

void ResponseContext::take_response(Message response) {
  if (step(req::rfc3261_16_7::via)) response.remove_first("Via");
  // Some user agents answer a cancelled INVITE with the CANCEL's lone Via. RFC 3261 16.7 step 3 would drop that and
  // leave the caller without a final response, so the request's own values are put back.
  if (!response.has("Via")) response.copy(request().message, "Via");
  if (!response.has("Content-Length")) response.append("Content-Length", std::to_string(response.body().size()));
  const auto event = forwarding::event_for(response.status());
  if (forwarding::worth_keeping(event)) earlier_failure_ = response;
  on_event(event, &response);
}

void ResponseContext::pass_on(Event event, const Message* response) {
  using forwarding::Effect;
  using forwarding::Fact;
  const auto facts = machines::Facts<Fact>()
                         .set(Fact::invite, request().message.method() == "INVITE")
                         .set(Fact::earlier_failure, earlier_failure_.has_value());
  for (const auto effect : machine_.fire(event, facts)) {
    switch (effect) {
      case Effect::relay_response: relay(*response); break;
      case Effect::relay_earlier_failure:
        if (earlier_failure_) relay(*earlier_failure_);
        break;
      case Effect::send_408: transaction_->respond(408); break;
      case Effect::send_487: transaction_->respond(487); break;
      case Effect::send_500:
        transaction_->respond(500,
                              response != nullptr ? "the next hop answered 503" : "the next hop cannot be reached");
        break;
      case Effect::send_nothing: transaction_->abandon(); break;
      case Effect::cancel_branch: cancel_branch(); break;
    }
  }
}

void ResponseContext::relay(Message response) {
  before_relay(response);
  transaction_->respond(response);
}

void ResponseContext::cancel_branch() {
  if (const auto branch = branch_.lock()) branch->cancel();
}

}  // namespace mayday::sip
