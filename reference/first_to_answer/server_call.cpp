#include "mayday/reference/first_to_answer/server_call.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::mcptt {
namespace {

using machines::step;
using machines::mcptt_server::caller;
using machines::mcptt_server::Event;
using machines::mcptt_server::Fact;
using machines::mcptt_server::max_invitees;
namespace overview = req::ts33180_7_2_4_1;
namespace clause = req::ts33180_7_2_4_2;
namespace setup = req::ts33180_7_2_4_3;
namespace stage_3 = req::ts24379_11_1_1;

/// Besides key-mgmt, SDP can hold a bare key in a crypto attribute (RFC 4568) or a k= line (RFC 4566 5.12).
std::string without_keys(std::string_view sdp) {
  std::string rest;
  while (!sdp.empty()) {
    const auto line = sdp.substr(0, std::min(sdp.find('\n'), sdp.size() - 1) + 1);
    if (!istarts_with(line, "a=crypto:") && !line.starts_with("k=")) rest += line;
    sdp.remove_prefix(line.size());
  }
  return mikey::without_key_mgmt(rest);
}

}  // namespace

ServerCall::ServerCall(UserAgent& agent, const ServerConfig& config)
    : Session(agent), agent_(agent), config_(config), timer_(agent.timers()) {}

void ServerCall::start(const Transaction& invite) {
  const auto* const peer = sender_of(invite->request());
  parties_.push_back({peer});
  add_leg(peer != nullptr ? peer->hop : sip::Hop{invite->request().flow}, invite);
  bool served = false;
  if (peer != nullptr) {
    request_ = read_from(caller, invite->request().message);
    // A client is who the configuration says, whatever it claims; a partner speaks only for its own users.
    parties_[caller].id = peer->is_partner ? request_.calling_user : peer->users.front();
    served = request_.undecryptable || contains(peer->users, parties_[caller].id);
    if (peer->is_partner && !request_.request_uri.empty()) request_.targets = {request_.request_uri};
  }
  const bool well_formed = !check_request();
  if (served && well_formed) list_invitees();
  run([&] {
    request(machines::Facts<Fact>()
                .set(Fact::served, served)
                .set(Fact::decrypted, !request_.undecryptable)
                .set(Fact::well_formed, well_formed)
                .set(Fact::reachable, invitees > 0));
  });
}

const Peer* ServerCall::sender_of(const sip::Incoming& invite) const {
  const auto found = std::ranges::find_if(config_.peers, [&](const Peer& peer) {
    return peer.hop.flow.remote.ip == invite.flow.remote.ip &&
           sip::equivalent(peer.identity, invite.envelope.from.uri.text);
  });
  return found == config_.peers.end() ? nullptr : &*found;
}

Failure ServerCall::check_request() const {
  if (request_.malformed) return request_.malformed;
  if (request_.session_type != first_to_answer) return Error{"the session-type is not first-to-answer"};
  if (request_.sdp.empty()) return Error{"the request has no SDP offer"};
  if (request_.targets.empty()) return Error{"the request lists no users"};
  if (request_.targets.size() > max_invitees)
    return Error{fmt::format("the list is above the limit of {} users", max_invitees)};
  return {};
}

// A request from a partner does not go on to another, so that two servers cannot pass a call back and forth.
void ServerCall::list_invitees() {
  for (const auto& id : request_.targets) {
    const auto peer = std::ranges::find_if(config_.peers, [&](const Peer& one) { return contains(one.users, id); });
    if (peer == config_.peers.end() || (peer->is_partner && parties_[caller].peer->is_partner)) continue;
    if (std::ranges::count(parties_, id, &Party::id) > 0) continue;
    parties_.push_back({&*peer, id});
    add_leg(peer->hop, peer->contact, config_.identity, peer->identity);
    ++invitees;
  }
}

void ServerCall::take(std::size_t index, leg::Event event, const sip::Message* message) {
  if (event == leg::Event::success) answer_ = read_from(index, *message).sdp;
  if (event == leg::Event::bye && leg::is_up(legs.at(index))) give_reason(read_from(index, *message).release_reason);
  on_leg(index, event);
  answer_.clear();
}

void ServerCall::take_request(std::size_t index, const Transaction& transaction) {
  in_dialog_ = transaction;
  fire(Event::in_dialog, index);
  if (std::exchange(in_dialog_, nullptr)) refuse_without_dialog(*transaction);
}

void ServerCall::carry_out(Effect effect, std::size_t index) {
  auto& first = leg_at(caller);
  switch (effect) {
    case Effect::refuse_stranger: first.refuse_with(403, "the caller is not served here"); break;
    case Effect::refuse_undecryptable: first.refuse_with(403, undecryptable_warning(request_)); break;
    case Effect::refuse_request: first.refuse_with(488, check_request().value_or(Error{}).message); break;
    case Effect::send_progress: first.send_provisional(183); break;
    case Effect::start_answer_timer: start_timer(config_.limits.answer_timeout, ""); break;
    case Effect::start_call_timer: start_timer(config_.limits.longest_call, call_expired); break;
    case Effect::release_late:
      parties_[index].release_reason = winner != 0 && step(stage_3::not_selected) ? not_selected : "";
      break;
    case Effect::relay: relay(index); break;
    default: break;
  }
}

void ServerCall::complete(std::size_t index, leg::Effect effect, sip::Message& message) {
  if (effect == leg::Effect::send_invite) return invite(index, message);
  if (effect == leg::Effect::send_bye)
    return write_to(index, message, {.release_reason = parties_[index].release_reason});
  Content content{.sdp = step(setup::step_8) ? answer_ : mikey::without_key_mgmt(answer_),
                  .calling_user = parties_[caller].id};
  if (step(stage_3::called_party)) content.called_party = parties_[winner].id;
  write_to(index, message, content);
}

void ServerCall::invite(std::size_t index, sip::Message& message) {
  Content content{.sdp = request_.sdp, .request_uri = parties_[index].id};
  if (auto keyless = without_keys(content.sdp); keyless != content.sdp && step(setup::strip_key))
    content.sdp = std::move(keyless);
  content.encryption_indication = request_.encryption_indication && step(clause::pass_indication);
  if (step(stage_3::manual)) {
    message.append("Priv-Answer-Mode", "Manual");
    content.session_type = first_to_answer;
    content.calling_user = parties_[caller].id;
  }
  write_to(index, message, content);
}

void ServerCall::relay(std::size_t from) {
  const auto transaction = std::exchange(in_dialog_, nullptr);
  const std::size_t to = from == caller ? winner : caller;
  const auto& received = transaction->request().message;
  const auto content = read_from(from, received);
  if (content.undecryptable) return transaction->respond(403, undecryptable_warning(content));
  if (content.malformed) return transaction->respond(400, content.malformed->message);
  auto onward = leg_at(to).make_request(received.method());
  write_to(to, onward, {.sdp = content.sdp, .redirect = content.redirect});
  leg_at(to).send_request(std::move(onward),
                          [this, alive = shared_from_this(), transaction, from, to](const sip::Message* final) {
                            // RFC 4320 4.2: a 408 would come too late to be of use.
                            if (final == nullptr || final->status() == 408) return transaction->abandon();
                            auto response = transaction->make_response(final->status());
                            if (final->status() < 300 && transaction->request().message.method() == "UPDATE")
                              leg_at(from).add_contact(response);
                            const auto reply = read_from(to, *final);
                            write_to(from, response, {.sdp = reply.sdp, .redirect = reply.redirect});
                            transaction->respond(response);
                          });
}

void ServerCall::start_timer(Time length, std::string_view reason) {
  timer_.start(length, [this, reason] {
    give_reason(reason);
    run([this] { fire(Event::timeout); });
  });
}

void ServerCall::give_reason(std::string_view reason) {
  if (has_ended()) return;
  for (auto& party : parties_) party.release_reason = reason;
}

Received ServerCall::read_from(std::size_t index, const sip::Message& message) const {
  const auto* const protection = parties_[index].peer != nullptr ? parties_[index].peer->protection_or_null() : nullptr;
  return read_content(message,
                      protection != nullptr && step(req::ts24379_6_6_2::server_encrypts) ? protection : nullptr);
}

void ServerCall::write_to(std::size_t index, sip::Message& message, const Content& content) {
  const auto* const protection = parties_[index].peer != nullptr ? parties_[index].peer->protection_or_null() : nullptr;
  write_content(message, content, protection != nullptr && step(overview::server_hides_ids) ? protection : nullptr,
                agent_.random());
}

}  // namespace mayday::mcptt
