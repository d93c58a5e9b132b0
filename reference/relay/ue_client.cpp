#include "mayday/reference/relay/ue_client.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/relay/bodies.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
using machines::listening::Effect;
using machines::listening::Event;
using machines::listening::Fact;
namespace clause = req::ts23779_5_3_1_2_3;

constexpr std::uint8_t server_stream = 0;
constexpr std::uint8_t member_stream = 1;
// More than the window in which SRTP takes a packet out of order.
constexpr std::size_t remembered_packets = 256;

}  // namespace

UeClient::UeClient(UeConfig config, const Address& next_hop, std::vector<std::string>& groups, std::uint64_t& sqn,
                   std::string_view seed, Time now)
    : Agent(config.sip, seed),
      config_(std::move(config)),
      hop_{{Transport::udp, config_.sip.listen.front(), next_hop}},
      groups_(groups) {
  timers().advance(now);
  registrant_.emplace(*this, config_.account, hop_, sqn, [this](const std::string& cause) { on_registration(cause); });
}

void UeClient::on_registration(const std::string& cause) {
  transport().indicate(cause.empty() ? Signal{"registered"} : Signal{"unregistered", {{"cause", cause}}});
  for (const auto& [group, session] : std::map(sessions_)) session->release();
  for (const auto& group : groups_) join(group);
}

void UeClient::join(const std::string& group, const std::string& credentials) {
  if (!registrant_->is_registered() || sessions_.contains(group) || !step(clause::step_1)) return;
  const auto session = sessions_[group] = std::make_shared<UeSession>(*this, group, credentials);
  session->start();
}

void UeClient::on_signal(const Signal& stimulus) {
  const auto group = value_of(stimulus, "group");
  const auto session = sessions_.contains(group) ? sessions_.at(group) : nullptr;
  if (stimulus.name == "register") registrant_->start();
  if (stimulus.name == "join" && contains(groups_, group)) join(group);
  if (stimulus.name == "leave" && session) session->release();
  if (stimulus.name == "talk" && session) session->talk(value_of(stimulus, "text"));
}

void UeClient::on_datagram(const Bytes& datagram) {
  for (const auto& [group, session] : sessions_) {
    if (session->is_from(datagram.flow.remote)) session->hear(datagram.data, {});
  }
}

void UeClient::hear(std::string_view packet, std::optional<std::uint32_t> l2_group) {
  for (const auto& [group, session] : sessions_) session->hear(packet, l2_group);
}

UeSession::UeSession(UeClient& client, std::string group, std::string credentials)
    : Call(client),
      client_(client),
      group_(std::move(group)),
      credentials_(std::move(credentials)),
      media_(client.config_.media, client.random()) {}

std::string UeSession::uri() const { return client_.config_.csk ? client_.config_.account.server_identity : group_; }

void UeSession::start() {
  run([&] {
    add_leg(client_.hop_, uri(), client_.config_.account.identity, uri());
    on_leg(0, leg::Event::start);
  });
}

void UeSession::complete(std::size_t /*index*/, leg::Effect effect, sip::Message& message) {
  if (effect != leg::Effect::send_invite) return;
  const auto& csk = client_.config_.csk;
  media_.offer(true);
  mcptt::write_content(message, {.sdp = media_.describe(nullptr), .request_uri = csk ? group_ : ""},
                       csk ? &*csk : nullptr, client_.random());
  if (!credentials_.empty()) message.append("Proxy-Authorization", credentials_);
}

void UeSession::on_answer(const sip::Message& answer) {
  const auto sdp = mcptt::read_content(answer, nullptr).sdp;
  const auto audio = mcptt::Audio::of(sdp);
  const auto key = client_.registrant_->open(attribute_of(sdp, key_attribute));
  if (!key || !audio || !audio->address || audio->address->ip != client_.hop_.flow.remote.ip) {
    cause_ = key ? "the answer has no audio at the next hop's address" : "the answer has no group key under SA-1";
    return release();
  }
  source_ = audio->address;
  media_.send_to(*audio);
  media_.set_key(*key, member_stream, server_stream);
  client_.transport().indicate({"joined", {{"group", group_}}});
}

void UeSession::on_end() {
  client_.sessions_.erase(group_);
  const auto& config = client_.config_;
  const auto& refusal = leg_at(0).failure();
  const auto challenge =
      refusal && refusal->status() == 407 ? crypto::parse_digest(refusal->first("Proxy-Authenticate")) : std::nullopt;
  if (challenge && credentials_.empty() && !config.password.empty() && step(clause::step_2)) {
    const auto asked = crypto::DigestInput::of(*challenge);
    return client_.join(group_,
                        crypto::digest_credentials({user_name_of(config.account.identity), printable(asked.realm),
                                                    config.password, "INVITE", uri(), printable(asked.nonce), "auth",
                                                    "00000001", client_.random().token()}));
  }
  client_.transport().indicate({"left",
                                {{"group", group_},
                                 {"cause", refusal          ? fmt::format("the response was {}", refusal->status())
                                           : cause_.empty() ? "the session has ended"
                                                            : cause_}}});
}

// Steps 5b and 6f. Without a 200 the sender keeps to unicast.
void UeSession::take_request(std::size_t /*index*/, const Transaction& transaction) {
  const auto delivery = Delivery::of(transaction->request().message);
  if (!delivery) return transaction->respond(400, delivery.error().message);
  if (!delivery->msk.empty() && step(clause::step_6i)) {
    const auto msk = client_.registrant_->open(delivery->msk);
    if (!msk) return transaction->respond(488, "the MSK is not under SA-1");
    under_msk_.emplace(msk->srtp_master(server_stream), srtp::Stream::Direction::inbound);
  }
  l2_group_ = delivery->l2_group;
  if (!listening_.fire(l2_group_ ? Event::offered : Event::withdrawn).empty()) transaction->respond(200);
}

void UeSession::hear(std::string_view packet, std::optional<std::uint32_t> l2_group) {
  if (!source_) return;
  const auto facts = machines::Facts<Fact>()
                         .set(Fact::own_id, l2_group == l2_group_)
                         .set(Fact::keeps_unicast, client_.config_.readings.takes(reading::after_info::both));
  for (const auto effect : listening_.fire(l2_group ? Event::multicast_packet : Event::unicast_packet, facts)) {
    if (effect == Effect::play) play(packet, l2_group.has_value());
  }
}

void UeSession::play(std::string_view packet, bool by_multicast) {
  if (!srtp::is_rtp(packet)) return;
  auto text = media_.payload_of(packet, true);
  const bool under_group_key = static_cast<bool>(text);
  if (!text && under_msk_) {
    const auto rtp = under_msk_->unprotect(packet);
    if (const auto parsed = rtp ? srtp::Packet::parse(*rtp) : rtp.error()) text = parsed->payload;
  }
  if (!text) return;
  const auto sequence = static_cast<std::uint16_t>(octets::number_in(packet.substr(2, 2)));
  if (contains(played_, sequence) && step(clause::step_4_media)) return;
  played_.push_front(sequence);
  played_.resize(std::min(played_.size(), remembered_packets));
  client_.transport().indicate({"heard",
                                {{"group", group_},
                                 {"sequence", std::to_string(sequence)},
                                 {"text", *text},
                                 {"pc5", by_multicast ? "multicast" : "unicast"},
                                 {"key", under_group_key ? "group" : "msk"}}});
  if (client_.config_.echo) talk(*text);
}

void UeSession::talk(std::string_view text) {
  if (auto packet = media_.packet_for(text, true)) client_.transport().send(packet->flow, std::move(packet->data));
}

}  // namespace mayday::relay
