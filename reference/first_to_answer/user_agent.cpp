#include "mayday/reference/first_to_answer/user_agent.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {

void Session::run(const std::function<void()>& work) {
  const auto alive = shared_from_this();
  work();
  for (std::size_t index = 0; index < legs_.size(); ++index) {
    if (leg::is_open(state_of(index))) return;
  }
  if (!has_ended()) return;
  for (const auto& one : legs_) agent_.legs_.erase(one->key());
  agent_.sessions_.erase(alive);
}

Leg& Session::new_leg(const sip::Hop& hop) {
  agent_.sessions_.insert(shared_from_this());
  return *legs_.emplace_back(std::make_shared<Leg>(agent_, weak_from_this(), legs_.size(), hop));
}

void Session::enrol_last_leg() { agent_.legs_[legs_.back()->key()] = legs_.back(); }

void Session::add_leg(const sip::Hop& hop, const Transaction& invite) {
  new_leg(hop).take_invite(invite);
  enrol_last_leg();
}

void Session::add_leg(const sip::Hop& hop, std::string_view uri, std::string_view from, std::string_view to) {
  new_leg(hop).address(uri, from, to);
  enrol_last_leg();
}

// RFC 3261 8.2.1, 8.2.2.3 and 11.2.
void UserAgent::on_request(const Transaction& transaction) {
  const auto& [message, envelope, flow] = transaction->request();
  if (envelope.to_tag().empty() && takes_outside_dialog(transaction)) return;
  const auto method = message.method();
  const bool has_session = method == "INVITE" || method == "BYE" || method == "UPDATE" || method == "INFO";
  if (!has_session) {
    auto response = transaction->make_response(method == "OPTIONS" ? 200 : 405);
    response.append("Allow", allowed_methods);
    return transaction->respond(response);
  }
  // RFC 5366 has an INVITE with a list require this.
  auto unsupported = message.values("Require");
  std::erase_if(unsupported,
                [](std::string_view tag) { return iequals(tag, "recipient-list-invite") || sip::check_token(tag); });
  if (!unsupported.empty()) {
    auto response = transaction->make_response(420);
    for (const auto tag : unsupported) response.append("Unsupported", tag);
    return transaction->respond(response);
  }
  if (method == "INVITE" && envelope.to_tag().empty()) return on_invite(transaction);
  if (const auto found = leg_for(transaction->request())) return found->take_request(transaction);
  refuse_without_dialog(*transaction);
}

void UserAgent::on_ack(const sip::Incoming& ack) {
  if (const auto found = leg_for(ack)) found->take_ack(ack.envelope);
}

bool UserAgent::admits_bye_beyond_cap(const sip::Incoming& bye) {
  const auto found = leg_for(bye);
  return found && found->spend_bye();
}

std::shared_ptr<Leg> UserAgent::leg_for(const sip::Incoming& request) const {
  const auto found = legs_.find(Leg::key_of(request.envelope));
  return found == legs_.end() || !may_use(*found->second, request.flow) ? nullptr : found->second;
}

void refuse_without_dialog(sip::ServerTransaction& transaction) {
  if (machines::step(req::rfc3261_12_2_2::no_dialog)) transaction.respond(481, "there is no such dialog");
}

}  // namespace mayday::mcptt
