#include "mayday/reference/sip/stack/client_transaction.hpp"

#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/stack/stack.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {

using namespace machines::client;
using machines::step;

ClientTransaction::ClientTransaction(Stack& stack, std::string key, Message request, Hop hop,
                                     std::shared_ptr<User> user)
    : stack_(stack),
      key_(std::move(key)),
      request_(std::move(request)),
      flow_(std::move(hop.flow)),
      may_change_transport_(hop.any_transport),
      user_(std::move(user)),
      machine_(request_.method() == "INVITE" ? invite_table() : non_invite_table()),
      retransmission_(stack.timers()),
      lifetime_(stack.timers()),
      timeout_at_(stack.timers().now() + 64 * stack.settings().t1) {}

void ClientTransaction::start() {
  if (may_change_transport_ && request_.text().size() > stack_.settings().udp_limit &&
      step(req::rfc3261_18_1_1::large)) {
    use(Transport::tcp);
  }
  fire(Event::start);
}

void ClientTransaction::receive(const Incoming& response) {
  const auto alive = shared_from_this();
  fire(event_for(response.message.status()), &response);
  // It has heard all that it will, and what it holds need not wait for Timer K.
  if (machine_.state() == State::completed && request_.method() != "INVITE") user_.reset();
}

void ClientTransaction::transport_error() {
  const bool only_for_size = may_change_transport_ && flow_.reliable() && machine_.state() == State::calling;
  if (!only_for_size || !step(req::rfc3261_18_1_1::fallback)) {
    fire(Event::transport_error);
    return;
  }
  use(Transport::udp);
  machine_ = Transaction(machine_.table());
  fire(Event::start);
}

void ClientTransaction::use(Transport transport) {
  flow_.transport = transport;
  auto via = *parse_via(request_.first("Via"));
  via.transport = via_name(transport);
  request_.replace_first("Via", via.text());
}

void ClientTransaction::fire(Event event, const Incoming* response) {
  const auto alive = shared_from_this();
  const auto effects = machine_.fire(event, machines::Facts<Fact>().set(Fact::reliable, flow_.reliable()));
  if (machine_.state() == State::terminated) stack_.forget_client(key_);
  for (const auto effect : effects) run(effect, response);
}

void ClientTransaction::run(Effect effect, const Incoming* response) {
  const auto& settings = stack_.settings();
  switch (effect) {
    case Effect::send_request: stack_.transport().send(flow_, request_.text()); break;
    case Effect::send_ack:
      if (step(req::rfc3261_17_1_1_3::ack))
        stack_.transport().send(flow_, make_ack(request_, response->message).text());
      break;
    case Effect::pass_up:
      if (user_) user_->on_response(*response);
      break;
    case Effect::report_timeout:
      if (user_) user_->on_timeout();
      break;
    case Effect::report_transport_error:
      if (user_) user_->on_transport_error();
      break;
    case Effect::stop_timers:
      retransmission_.stop();
      lifetime_.stop();
      break;
    case Effect::start_timer_a: set(retransmission_, interval_ = settings.t1, Event::timer_a); break;
    case Effect::double_timer_a: set(retransmission_, interval_ *= 2, Event::timer_a); break;
    case Effect::start_timer_b: set(lifetime_, timeout_at_ - stack_.timers().now(), Event::timer_b); break;
    case Effect::start_timer_d: set(lifetime_, std::max(Time(32'000), 64 * settings.t1), Event::timer_d); break;
    case Effect::start_timer_e: set(retransmission_, interval_ = settings.t1, Event::timer_e); break;
    case Effect::double_timer_e:
      set(retransmission_, interval_ = std::min(2 * interval_, settings.t2), Event::timer_e);
      break;
    case Effect::slow_timer_e: set(retransmission_, settings.t2, Event::timer_e); break;
    case Effect::start_timer_f: set(lifetime_, timeout_at_ - stack_.timers().now(), Event::timer_f); break;
    case Effect::start_timer_k: set(lifetime_, settings.t4, Event::timer_k); break;
    case Effect::start_timer_m: set(lifetime_, 64 * settings.t1, Event::timer_m); break;
  }
}

void ClientTransaction::set(Timer& timer, Time delay, Event event) {
  timer.start(delay, [this, event] { fire(event); });
}

}  // namespace mayday::sip
