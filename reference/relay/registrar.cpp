#include "mayday/reference/relay/registrar.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "mayday/reference/first_to_answer/config.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
namespace clause = req::ts23779_5_3_1_2_2;

}  // namespace

Subscriber Subscriber::read(const Json& json, const Surroundings& surroundings) {
  json.keys({"identity", "usim", "groups", "relay", "csk"});
  Subscriber user{
      read_identity(json["identity"]), surroundings.load(json["usim"], parse_usim), {}, json["relay"].boolean(false)};
  for (const auto& item : json["groups"].items()) user.groups.push_back(read_identity(item));
  user.csk = mcptt::read_protection(json["csk"], surroundings, user.identity, user.identity);
  return user;
}

Registrar::Registrar(sip::Stack& stack, std::vector<Subscriber> users, std::uint32_t longest,
                     std::function<void(const Subscriber&)> ended)
    : stack_(stack), users_(std::move(users)), longest_(longest), ended_(std::move(ended)) {
  for (std::size_t i = 0; i < users_.size(); ++i) index_.emplace(sip::equivalence_key(users_[i].identity), i);
}

Subscriber* Registrar::find(std::string_view identity) {
  for (auto [at, end] = index_.equal_range(sip::equivalence_key(identity)); at != end; ++at) {
    if (sip::equivalent(users_[at->second].identity, identity)) return &users_[at->second];
  }
  return nullptr;
}

// Steps 1 and 5.
Result<Subscriber::Binding> Registrar::read_binding(const sip::Incoming& request) {
  const auto contact = sip::parse_name_addr(request.message.first("Contact"));
  if (!contact) return Error{"Contact: " + contact.error().message};
  Subscriber::Binding binding{request.flow, std::string(contact->uri.text)};
  if (!contact->params.has("+mayday.relay") || !step(clause::step_1_server)) return binding;
  const auto* const relay = find(sip::unquote(contact->params.value("+mayday.relay")));
  if (relay == nullptr || !relay->may_relay || !relay->binding || relay->binding->relay != nullptr ||
      relay->binding->flow != request.flow || relay == find(request.envelope.to.uri.text)) {
    return Error{"the REGISTER does not come over the SA-R of the relay that it names"};
  }
  const auto media = parse_address(sip::unquote(contact->params.value("+mayday.rtp")));
  if (!media || media->ip != request.flow.remote.ip) return Error{"+mayday.rtp is no address of the relay"};
  binding.relay = relay;
  binding.relay_media = *media;
  return binding;
}

// Step 6.
void Registrar::take(sip::ServerTransaction& transaction) {
  const auto& request = transaction.request();
  auto* const user = find(request.envelope.to.uri.text);
  if (user == nullptr) return transaction.respond(403, "there is no such user");
  auto binding = read_binding(request);
  if (!binding) return transaction.respond(403, binding.error().message);
  // A relay that has lost a link cannot answer for the UE, and is trusted to say that it is gone.
  const bool is_withdrawn = expiry_in(request.message, longest_) == 0 && user->binding && binding->relay != nullptr &&
                            user->binding->relay == binding->relay && user->binding->contact == binding->contact;
  if (is_withdrawn && step(clause::link_loss)) return accept(*user, std::move(*binding), transaction);

  if (!user->challenge) return challenge(*user, transaction);
  const auto verdict = user->challenge->judge(request.message, *user->usim);
  if (verdict.sqn) {
    if (const auto sqn = *verdict.sqn; step(clause::step_6_resynchronise)) user->sqn = sqn;
    user->challenge.reset();
    return challenge(*user, transaction);
  }
  if (!verdict.answers) return challenge(*user, transaction);
  if (!verdict.right && step(clause::step_6_user))
    return transaction.respond(403, "the answer to the challenge is wrong");
  binding->key = std::exchange(user->challenge, std::nullopt)->key(*user->usim);
  accept(*user, std::move(*binding), transaction);
}

// A challenge stands until it is answered, or anyone could spoil a refresh by drawing another.
void Registrar::challenge(Subscriber& user, sip::ServerTransaction& transaction) {
  if (!user.challenge) {
    user.sqn = std::min(user.sqn + 1, crypto::highest_sqn);
    user.challenge = Challenge::make(*user.usim, user.identity.substr(user.identity.find('@') + 1),
                                     stack_.random().bytes(16), user.sqn);
  }
  auto response = transaction.make_response(401);
  response.append("WWW-Authenticate", user.challenge->field());
  transaction.respond(response);
}

// Steps 7 and 9.
void Registrar::accept(Subscriber& user, Subscriber::Binding binding, sip::ServerTransaction& transaction) {
  const auto seconds = std::min(expiry_in(transaction.request().message, longest_), longest_);
  auto response = transaction.make_response(200);
  if (seconds != 0) response.append("Contact", fmt::format("<{}>;expires={}", binding.contact, seconds));
  transaction.respond(response);
  if (user.binding && (seconds == 0 || user.binding->flow != binding.flow || user.binding->contact != binding.contact))
    end(user);
  if (seconds == 0) return;
  user.binding = std::move(binding);
  user.expiry = std::make_unique<Timer>(stack_.timers());
  user.expiry->start(std::chrono::seconds(seconds), [this, &user] {
    if (step(clause::expiry)) end(user);
  });
}

void Registrar::end(Subscriber& user) {
  for (auto& other : user.may_relay ? std::span(users_) : std::span<Subscriber>()) {
    if (other.binding && other.binding->relay == &user && step(clause::sa_r_loss)) end(other);
  }
  user.expiry->stop();
  user.binding.reset();
  ended_(user);
}

}  // namespace mayday::relay
