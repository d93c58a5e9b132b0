#include "mayday/reference/sip/stack/server_transaction.hpp"

#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/stack/stack.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {

using namespace machines::server;
using machines::step;

namespace {

// RFC 4320 4.1: the time that the client's Timer E takes to be reset to T2.
Time until_timer_e_is_t2(const Settings& settings) {
  Time elapsed = settings.t1;
  for (Time interval = 2 * settings.t1; interval < settings.t2; interval *= 2) elapsed += interval;
  return elapsed;
}

}  // namespace

ServerTransaction::ServerTransaction(Stack& stack, std::string key, Incoming request, Precedence precedence)
    : stack_(stack),
      key_(std::move(key)),
      request_(std::move(request)),
      precedence_(precedence),
      machine_(request_.message.method() == "INVITE" ? invite_table() : non_invite_table()),
      repetition_(stack.timers()),
      lifetime_(stack.timers()) {}

void ServerTransaction::receive(const Incoming& request) {
  fire(request.message.method() == "ACK" ? Event::ack : Event::request, nullptr, &request);
}

Message ServerTransaction::make_response(int status) {
  const bool tagged = status > 100 && step(req::rfc3261_8_2_6_2::response);
  return sip::make_response(request_.message, status, tagged ? tag() : std::string());
}

void ServerTransaction::respond(const Message& response) { fire(event_for(response.status()), &response); }

void ServerTransaction::respond(int status, std::string_view cause) {
  auto response = make_response(status);
  if (!cause.empty()) response.append("Warning", make_warning(request_.flow.local.text(), cause));
  respond(response);
}

void ServerTransaction::ignore() {
  repetition_.stop();
  stack_.forget_server(key_);
}

void ServerTransaction::take_cancel(ServerTransaction& cancel) {
  cancel.tag_ = tag();
  if (step(req::rfc3261_16_10::cancel)) cancel.respond(200);
  if (on_cancel_) on_cancel_();
}

void ServerTransaction::fire(Event event, const Message* response, const Incoming* request) {
  const auto alive = shared_from_this();
  const auto before = machine_.state();
  const auto effects = machine_.fire(event, machines::Facts<Fact>().set(Fact::reliable, request_.flow.reliable()));
  if (machine_.state() == State::terminated && before != State::terminated) stack_.forget_server(key_);
  for (const auto effect : effects) run(effect, response, request);
}

void ServerTransaction::run(Effect effect, const Message* response, const Incoming* request) {
  const auto& settings = stack_.settings();
  switch (effect) {
    case Effect::pass_up: stack_.pass_up(*this, *request); break;
    case Effect::send_trying:
      latest_response_ = make_response(100).text();
      send_latest();
      break;
    case Effect::send_response:
      latest_response_ = response->text();
      send_latest();
      // It is for the user to repeat a 2xx (RFC 6026 7.1).
      if (machine_.state() == State::accepted) std::string().swap(latest_response_);
      break;
    case Effect::resend_response: send_latest(); break;
    case Effect::stop_timers:
      repetition_.stop();
      lifetime_.stop();
      break;
    case Effect::start_trying_timer:
      set(repetition_, request_.message.method() == "INVITE" ? Time(0) : until_timer_e_is_t2(settings),
          Event::trying_timer);
      break;
    case Effect::start_timer_g: set(repetition_, interval_ = settings.t1, Event::timer_g); break;
    case Effect::double_timer_g:
      set(repetition_, interval_ = std::min(2 * interval_, settings.t2), Event::timer_g);
      break;
    case Effect::start_timer_h: set(lifetime_, 64 * settings.t1, Event::timer_h); break;
    case Effect::start_timer_i: set(lifetime_, settings.t4, Event::timer_i); break;
    case Effect::start_timer_j: set(lifetime_, 64 * settings.t1, Event::timer_j); break;
    case Effect::start_timer_l: set(lifetime_, 64 * settings.t1, Event::timer_l); break;
  }
}

void ServerTransaction::set(Timer& timer, Time delay, Event event) {
  timer.start(delay, [this, event] { fire(event); });
}

void ServerTransaction::send_latest() {
  if (!latest_response_.empty())
    stack_.transport().send_response(request_.flow, request_.envelope.via, latest_response_);
}

const std::string& ServerTransaction::tag() {
  if (tag_.empty()) tag_ = stack_.random().token();
  return tag_;
}

}  // namespace mayday::sip
