#include "mayday/reference/first_to_answer/leg.hpp"

#include <fmt/core.h>

#include "mayday/reference/first_to_answer/user_agent.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

using leg::Effect;
using leg::Event;
using machines::step;

constexpr std::uint32_t invite_sequence = 1;
constexpr std::size_t max_forks = 16;

class Reporter : public sip::ClientTransaction::User {
 public:
  explicit Reporter(Leg::Outcome outcome) : outcome_(std::move(outcome)) {}

  void on_response(const sip::Incoming& response) override {
    if (response.message.status() >= 200) outcome_(&response.message);
  }
  void on_timeout() override { outcome_(nullptr); }
  void on_transport_error() override { outcome_(nullptr); }

 private:
  Leg::Outcome outcome_;
};

}  // namespace

std::shared_ptr<sip::ClientTransaction::User> reporting_to(Leg::Outcome outcome) {
  return std::make_shared<Reporter>(std::move(outcome));
}

Leg::Leg(sip::Stack& stack, std::weak_ptr<Session> session, std::size_t index, sip::Hop hop)
    : stack_(stack),
      session_(std::move(session)),
      index_(index),
      hop_(std::move(hop)),
      repetition_(stack.timers()),
      timeout_(stack.timers()) {}

void Leg::address(std::string_view uri, std::string_view from, std::string_view to) {
  auto& random = stack_.random();
  dialog_.call_id = random.token();
  dialog_.local = fmt::format("<{}>;tag={}", from, random.token());
  dialog_.remote = fmt::format("<{}>", to);
  dialog_.remote_target = uri;
}

void Leg::take_invite(const Transaction& invite) {
  received_invite_ = invite;
  const auto& request = invite->request();
  dialog_ = sip::DialogState::of_server(request.message, invite->make_response(200));
  remote_tag_ = request.envelope.from_tag();
  remote_sequence_ = request.envelope.cseq.number;
  invite->on_cancel([weak = weak_from_this()] {
    if (const auto self = weak.lock()) self->deliver(Event::cancel);
  });
}

std::string Leg::key() const {
  const auto local = sip::parse_name_addr(dialog_.local);
  return fmt::format("{}\n{}", dialog_.call_id, local ? local->params.value("tag") : "");
}

std::string Leg::key_of(const sip::Envelope& request) {
  return fmt::format("{}\n{}", request.call_id, request.to_tag());
}

void Leg::carry_out(Effect effect) {
  const auto invite = sent_invite_.lock();
  switch (effect) {
    case Effect::send_invite:
      sent_invite_ = stack_.send_request(completed(make_request("INVITE"), effect), hop_, shared_from_this());
      break;
    case Effect::send_cancel:
      if (invite) stack_.send_cancel(*invite);
      start_timeout();
      break;
    case Effect::abandon:
      if (invite) invite->abandon();
      break;
    case Effect::send_ack: acknowledge(dialog_); break;
    case Effect::send_answer: {
      const auto answer = completed(dialog_response(200), effect);
      received_invite_->respond(answer);
      start_timeout();
      if (step(req::rfc3261_13_3_1_4::repeat)) repeat_answer(answer, stack_.settings().t1);
      break;
    }
    case Effect::send_refusal: {
      auto refusal = received_invite_->make_response(refusal_);
      if (!warning_.empty())
        refusal.append("Warning", sip::make_warning(received_invite_->request().flow.local.text(), warning_));
      received_invite_->respond(refusal);
      break;
    }
    case Effect::send_487: received_invite_->respond(487); break;
    case Effect::send_bye: stack_.send_request(completed(make_request("BYE"), effect), hop_, nullptr); break;
    case Effect::accept_bye: std::exchange(bye_, nullptr)->respond(200); break;
    case Effect::report_answer:
    case Effect::report_end: break;
  }
}

void Leg::send_provisional(int status) { received_invite_->respond(dialog_response(status)); }

void Leg::refuse_with(int status, std::string_view warning) {
  refusal_ = status;
  warning_ = warning;
}

// RFC 3261 12.2.2.
void Leg::take_request(const Transaction& transaction) {
  const auto session = session_.lock();
  const auto& [message, envelope, flow] = transaction->request();
  if (!session || remote_tag_ != envelope.from_tag()) return refuse_without_dialog(*transaction);
  if (envelope.cseq.number < remote_sequence_ && step(req::rfc3261_12_2_2::order))
    return transaction->respond(500, "the CSeq is below that of an earlier request");
  remote_sequence_ = envelope.cseq.number;
  if (message.method() == "BYE") return take_bye(transaction);
  if (!leg::is_up(session->state_of(index_))) return refuse_without_dialog(*transaction);
  if (message.method() == "INVITE") return transaction->respond(488, "a new offer is taken only in an UPDATE");
  if (const auto target = sip::contact_uri(message); message.method() == "UPDATE" && !target.empty())
    dialog_.remote_target = target;
  session->run([&] { session->take_request(index_, transaction); });
}

// A BYE for an early dialog does what a CANCEL would (RFC 3261 15.1.2).
void Leg::take_bye(const Transaction& bye) {
  if (session_.lock()->state_of(index_) == leg::State::offered) {
    bye->respond(200);
    return deliver(Event::cancel);
  }
  repetition_.stop();
  timeout_.stop();
  bye_ = bye;
  deliver(Event::bye, &bye->request().message);
  if (std::exchange(bye_, nullptr)) refuse_without_dialog(*bye);
}

void Leg::take_ack(const sip::Envelope& ack) {
  if (!received_invite_ || remote_tag_ != ack.from_tag()) return;
  if (ack.cseq.number != received_invite_->request().envelope.cseq.number) return;
  repetition_.stop();
  timeout_.stop();
  deliver(Event::ack);
}

sip::Message Leg::make_request(std::string_view method) {
  auto request = dialog_.make_request(method, ++local_sequence_);
  if (sip::is_target_refresh(method)) add_contact(request);
  return request;
}

void Leg::send_request(sip::Message request, Outcome outcome) {
  stack_.send_request(std::move(request), hop_, reporting_to(std::move(outcome)));
}

void Leg::add_contact(sip::Message& message) const {
  message.append("Contact", fmt::format("<sip:{}>", hop_.flow.local.text()));
  message.append("Allow", allowed_methods);
}

void Leg::on_response(const sip::Incoming& response) {
  const int status = response.message.status();
  if (status < 200) return deliver(Event::provisional);
  if (!remote_tag_) timeout_.stop();
  if (status < 300) return take_success(response);
  failure_ = response.message;
  deliver(Event::failure);
}

// RFC 3261 13.2.2.4. A proxy on the way may have forked the INVITE, and only the first dialog is wanted.
void Leg::take_success(const sip::Incoming& response) {
  const std::string tag(response.envelope.to_tag());
  auto dialog = sip::DialogState::of_client(response.message);
  // The peer has no say in what the dialog is known by.
  std::tie(dialog.call_id, dialog.local) = std::tie(dialog_.call_id, dialog_.local);
  if (!remote_tag_) {
    remote_tag_ = tag;
    dialog_ = dialog;
    return deliver(Event::success, &response.message);
  }
  if (!step(req::rfc3261_13_2_2_4::ack)) return;
  acknowledge(dialog);
  if (tag != remote_tag_ && other_forks_.size() < max_forks && other_forks_.insert(tag).second)
    stack_.send_request(dialog.make_request("BYE", invite_sequence + 1), hop_, nullptr);
}

void Leg::acknowledge(const sip::DialogState& dialog) {
  stack_.send_ack(dialog.make_request("ACK", invite_sequence), hop_.flow);
}

void Leg::deliver(Event event, const sip::Message* message) {
  const auto alive = shared_from_this();
  if (const auto session = session_.lock()) session->run([&] { session->take(index_, event, message); });
}

sip::Message Leg::completed(sip::Message message, Effect effect) const {
  session_.lock()->complete(index_, effect, message);
  return message;
}

// RFC 3261 12.1.1.
sip::Message Leg::dialog_response(int status) {
  auto response = received_invite_->make_response(status);
  response.copy(received_invite_->request().message, "Record-Route");
  add_contact(response);
  return response;
}

// RFC 3261 13.3.1.4.
void Leg::repeat_answer(const sip::Message& answer, Time interval) {
  repetition_.start(interval, [this, answer, interval] {
    received_invite_->respond(answer);
    repeat_answer(answer, std::min(2 * interval, stack_.settings().t2));
  });
}

void Leg::start_timeout() {
  timeout_.start(64 * stack_.settings().t1, [this] {
    repetition_.stop();
    deliver(Event::timeout);
  });
}

}  // namespace mayday::mcptt
