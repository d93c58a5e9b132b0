#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/srtp.hpp"
#include "mayday/reference/relay/alg_relay.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
using machines::remote::Effect;
using machines::remote::Fact;

constexpr std::size_t max_sessions = 16;
constexpr std::string_view realm = "gc1-bis";

}  // namespace

Remote::Remote(AlgRelay& relay, Address address, std::uint32_t id)
    : pc5(std::move(address)),
      l2_id(id),
      relay_(relay),
      config_(relay.config_),
      token_(relay.random().token()),
      silence_(relay.timers()),
      expiry_(relay.timers()) {}

void Remote::fire(Event event, const Cause& cause, machines::Facts<Fact> facts) {
  const auto alive = shared_from_this();
  std::erase_if(sessions_, [](const auto& session) { return session->has_ended(); });
  for (const auto effect : machine_.fire(event, facts)) carry_out(effect, cause);
}

void Remote::leave_index() {
  if (indexed_) relay_.by_user_.erase(*indexed_);
  indexed_.reset();
}

void Remote::carry_out(Effect effect, const Cause& cause) {
  switch (effect) {
    case Effect::accept_link:
      silence_.start(config_.pc5.link_timeout, [this] { fire(Event::link_lost, {}); });
      relay_.send_frame(pc5, Frame::Type::link_accept, l2_id,
                        fmt::format("alg {} {}", config_.pc5.sip.listen.front().text(), token_));
      break;
    case Effect::release_link:
      relay_.send_frame(pc5, Frame::Type::link_release, l2_id, "the relay is not registered");
      break;
    case Effect::forget:
      silence_.stop();
      expiry_.stop();
      leave_index();
      relay_.remotes_.erase(pc5.ip);
      break;
    case Effect::forward_register: forward_register(cause.transaction); break;
    case Effect::keep_registration:
      expiry_.start(std::chrono::seconds(cause.seconds), [this] { fire(Event::lapsed, {}); });
      break;
    case Effect::deregister: relay_.send_request(make_register(user_, 0), config_.pc5.server, nullptr); break;
    case Effect::send_403:
      cause.transaction->respond(403, cause.transaction->request().message.method() == "REGISTER"
                                          ? "this user is not relayed here, or not on this link"
                                      : machine_.state() == machines::remote::State::registered
                                          ? "this group is not relayed here"
                                          : "the UE is not registered");
      break;
    case Effect::send_407: {
      nonces_.push_front(relay_.random().token());
      nonces_.resize(std::min(nonces_.size(), max_sessions));
      auto response = cause.transaction->make_response(407);
      response.append("Proxy-Authenticate", fmt::format(R"(Digest realm="{}", nonce="{}", algorithm=MD5, qop="auth")",
                                                        realm, nonces_.front()));
      cause.transaction->respond(response);
      break;
    }
    case Effect::open_session: open_session(cause.transaction); break;
    case Effect::end_sessions:
      for (const auto& session : std::exchange(sessions_, {})) session->release();
      break;
    case Effect::pass_media: pass_media(*cause.packet); break;
  }
}

void Remote::take_register(const Transaction& transaction) {
  const auto user = transaction->request().envelope.to.uri.text;
  const bool is_free = machine_.state() != machines::remote::State::registered || sip::equivalent(user, user_);
  const bool allowed =
      is_free && (!config_.users || config_.user(user) != nullptr) && !sip::equivalent(user, config_.account.identity);
  fire(Event::registering, {transaction}, machines::Facts<Fact>().set(Fact::allowed, allowed));
}

// Step 5.
sip::Message Remote::make_register(std::string_view user, std::uint32_t seconds) {
  const sip::DialogState fields{"relayed-" + Random(token_).token(), fmt::format("<{}>;tag=relay", user),
                                fmt::format("<{}>", user), config_.account.domain()};
  auto request = fields.make_request("REGISTER", ++sequence_);
  request.append("Contact", fmt::format(R"(<sip:{}@{}>;+mayday.relay="{}";+mayday.rtp="{}")", token_,
                                        config_.pc5.server.flow.local.text(), config_.account.identity,
                                        config_.sessions.media.text()));
  request.append("Expires", std::to_string(seconds));
  return request;
}

void Remote::forward_register(const Transaction& transaction) {
  const auto& [received, envelope, flow] = transaction->request();
  auto request = make_register(envelope.to.uri.text, expiry_in(received, config_.account.expires));
  request.copy(received, "Authorization");
  send_request(relay_, std::move(request), config_.pc5.server,
               [self = shared_from_this(), transaction](const sip::Message* response) {
                 response != nullptr ? self->answer_register(*transaction, *response) : transaction->abandon();
               });
}

// Steps 6 to 8.
void Remote::answer_register(sip::ServerTransaction& transaction, const sip::Message& response) {
  const auto& [received, envelope, flow] = transaction.request();
  auto relayed = transaction.make_response(response.status());
  relayed.copy(response, "WWW-Authenticate");
  if (is_success(&response)) {
    const auto state = machine_.state();
    // The link may have gone, or been registered for another user, while the REGISTER was under way.
    if (state == machines::remote::State::unlinked ||
        (state == machines::remote::State::registered && !sip::equivalent(user_, envelope.to.uri.text))) {
      relay_.send_request(make_register(envelope.to.uri.text, 0), config_.pc5.server, nullptr);
      return transaction.respond(403, "the link has ended, or serves another user");
    }
    const auto asked = expiry_in(received, config_.account.expires);
    const auto seconds = asked == 0 ? 0 : expiry_in(response, asked);
    if (seconds != 0)
      relayed.append("Contact",
                     fmt::format("<{}>;expires={}",
                                 received.has("Contact") ? sip::contact_uri(received) : envelope.to.uri.text, seconds));
    user_ = envelope.to.uri.text;
    // The server cannot tell this relay's links apart, so an earlier one must stop speaking for the user.
    const auto key = sip::equivalence_key(user_);
    for (auto [at, end] = relay_.by_user_.equal_range(key); seconds != 0 && at != end; ++at) {
      if (auto* const other = at->second; other != this && sip::equivalent(other->user_, user_))
        other->fire(Event::lapsed, {});
    }
    leave_index();
    indexed_ = relay_.by_user_.emplace(key, this);
    fire(seconds != 0 ? Event::accepted : Event::lapsed, {.seconds = seconds});
  }
  transaction.respond(relayed);
}

std::string Remote::group_of(const sip::Message& invite) const {
  const auto uri = invite.uri();
  if (sip::equivalent(uri, config_.account.server_identity)) return "";
  return std::string(uri.substr(0, uri.find(';', uri.find('@'))));
}

void Remote::take_invite(const Transaction& invite) {
  const auto& request = invite->request().message;
  const auto group = group_of(request);
  const auto is_it = [&](const std::string& listed) { return sip::equivalent(listed, group); };
  const bool allowed = !config_.groups || (group.empty() ? config_.readings.takes(reading::hidden_group::unchecked)
                                                         : std::ranges::any_of(*config_.groups, is_it));
  fire(Event::invite, {invite},
       machines::Facts<Fact>().set(Fact::allowed, allowed).set(Fact::unproven, !is_proven(request)));
}

// Step 2 of 5.3.1.2.3. A nonce is good for one try.
bool Remote::is_proven(const sip::Message& invite) {
  const auto* const user = config_.user(user_);
  if (user == nullptr || user->password.empty()) return true;
  const auto credentials = crypto::parse_digest(invite.first("Proxy-Authorization"));
  if (!credentials) return false;
  auto input = crypto::DigestInput::of(*credentials);
  input.password = user->password;
  input.method = invite.method();
  return std::erase(nonces_, input.nonce) > 0 && input.uri == invite.uri() &&
         crypto::is_digest_response(sip::unquote(credentials->value("response")), input);
}

void Remote::open_session(const Transaction& invite) {
  const auto group = group_of(invite->request().message);
  const auto earlier =
      std::ranges::find_if(sessions_, [&](const auto& one) { return sip::equivalent(one->group_name(), group); });
  if (earlier != sessions_.end()) {
    (*earlier)->release();
  } else if (sessions_.size() >= max_sessions) {
    return invite->respond(503, fmt::format("the limit of {} sessions on a link is reached", max_sessions));
  }
  sessions_.emplace_back(std::make_shared<RelayedSession>(relay_, config_.sessions, relay_.translator_, user_, group))
      ->start(invite);
}

void Remote::pass_media(const Bytes& packet) {
  if (!ssrc_of(packet.data) || (!srtp::is_rtp(packet.data) && !step(req::ts23779_5_3_1_1::rtcp))) return;
  // Which group it is for cannot be told, and the server takes all of them at one address as a rule.
  std::set<Address> servers;
  for (const auto& session : sessions_) {
    if (const auto to = session->uplink_for(packet.flow.remote); to && servers.insert(*to).second)
      relay_.send_datagram(config_.sessions.media, *to, packet.data);
  }
}

}  // namespace mayday::relay
