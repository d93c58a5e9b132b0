#include "mayday/reference/relay/group_call.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
using machines::uu_delivery::Effect;
using Direction = srtp::Stream::Direction;
namespace clause = req::ts23779_5_3_1_2_3;

constexpr std::uint8_t server_stream = 0;
constexpr std::uint8_t member_stream = 1;
constexpr std::size_t max_payload = 1200;
// A TMGI is a service id and a PLMN; this is the test network 001 01.
constexpr std::uint64_t plmn = 0x00F110;

}  // namespace

GroupCall::GroupCall(Network& shared, std::string name)
    : network(shared),
      uri(std::move(name)),
      key(mikey::Key::make(mikey::Purpose::gmk, shared.agent.random())),
      next_{.ssrc = static_cast<std::uint32_t>(octets::number_in(shared.agent.random().bytes(4)))},
      outbound_(key.srtp_master(server_stream), Direction::outbound),
      inbound_(key.srtp_master(member_stream), Direction::inbound),
      call_id_(shared.agent.random().token()) {}

std::map<const Subscriber*, Address> GroupCall::relays() const {
  std::map<const Subscriber*, Address> found;
  for (const auto* const member : members) {
    if (const auto* const relay = member->relay()) found.emplace(relay, member->user.binding->relay_media);
  }
  return found;
}

void GroupCall::set_mode(Mode mode) {
  mode_ = mode;
  review();
}

// Steps 6a and 6b.
void GroupCall::review() {
  if (!bearer_ && mode_ != Mode::multicast && members.size() < network.embms_from) return;
  std::set<const Subscriber*> in_cell;
  for (const auto* const member : members) {
    const auto& binding = member->user.binding;
    if (binding) in_cell.insert(binding->relay != nullptr ? binding->relay : &member->user);
  }
  const bool wanted = mode_ == Mode::automatic ? in_cell.size() >= network.embms_from && step(clause::step_6a)
                                               : mode_ == Mode::multicast;
  const bool ends = !wanted && bearer_;
  if (ends) {
    bearer_.reset();
    for (auto* const member : members) member->fire(Member::Event::bearer_ends);
  } else if (wanted && !bearer_) {
    const auto msk = mikey::Key::make(mikey::Purpose::gmk, network.agent.random());
    bearer_.emplace(Bearer{std::uint64_t{++network.bearers_started & Frame::to_all} << 24U | plmn,
                           msk,
                           {msk.srtp_master(server_stream), Direction::outbound}});
  }
  for (const auto& entry : relays()) {
    const auto lacks_it = [&](const Member* member) { return member->relay() == entry.first && member->has_unicast(); };
    if (ends ? step(clause::step_6_back) : bearer_ && std::ranges::any_of(members, lacks_it) && step(clause::step_6b))
      tell(*entry.first);
  }
}

void GroupCall::tell(const Subscriber& relay) {
  if (!relay.binding) return;
  auto& random = network.agent.random();
  const sip::DialogState fields{call_id_, fmt::format("<{}>;tag={}", network.identity, random.token()),
                                fmt::format("<{}>", relay.identity), relay.binding->contact};
  auto info = fields.make_request("INFO", ++infos_sent_);
  const auto tmgi = bearer_ ? std::optional(bearer_->tmgi) : std::nullopt;
  Delivery{uri, tmgi}.write_to(info);
  send_request(network.agent, std::move(info), {relay.binding->flow},
               [this, &relay, tmgi](const sip::Message* response) {
                 if (!is_success(response) || !bearer_ || bearer_->tmgi != tmgi) return;
                 for (auto* const member : members) {
                   if (member->relay() == &relay) member->fire(Member::Event::tuned);
                 }
               });
}

void GroupCall::say(std::string_view text) {
  if (text.size() > max_payload) return;
  next_.payload = text;
  ++next_.sequence;
  next_.timestamp += static_cast<std::uint32_t>(text.size());
  if (const auto packet = outbound_.protect(next_.bytes())) {
    for (auto* const member : members) member->fire(Member::Event::packet, *packet);
  }
  const auto packet = bearer_ ? bearer_->stream.protect(next_.bytes()) : Error{};
  if (!packet) return;
  for (const auto& [relay, address] : relays())
    network.agent.send_datagram(network.media, address, Frame::of_bearer(bearer_->tmgi, *packet).bytes());
}

void GroupCall::take(const Bytes& packet) {
  if (std::ranges::count(members, packet.flow.remote, &Member::media) == 0 || !srtp::is_rtp(packet.data)) return;
  const auto rtp = inbound_.unprotect(packet.data);
  if (const auto parsed = rtp ? srtp::Packet::parse(*rtp) : rtp.error(); parsed && step(clause::step_4_talk))
    say(parsed->payload);
}

bool Member::admits(sip::ServerTransaction& invite, bool is_in_group) {
  const auto effects = delivery_.fire(Event::invite, machines::Facts<machines::uu_delivery::Fact>().set(
                                                         machines::uu_delivery::Fact::member, is_in_group));
  if (contains(effects, Effect::refuse)) invite.respond(403, "the user is not in this group");
  return contains(effects, Effect::admit);
}

// Step 4.
void Member::start(const Transaction& invite, std::string_view offer, const Address& address) {
  auto& network = group_.network;
  media = address;
  mcptt::Media description(network.media, network.agent.random());
  description.answer(offer);
  answer_ = description.describe(nullptr);
  const auto after_media_line = answer_.find('\n', answer_.find(fmt::format("m=audio {} ", network.media.port))) + 1;
  answer_.insert(after_media_line, fmt::format("a=ssrc:{} cname:group\r\na={}:{}\r\n", group_.ssrc(), key_attribute,
                                               seal(group_.key, user.binding->key, network.agent.random())));
  run([&] {
    add_leg({invite->request().flow}, invite);
    on_leg(0, leg::Event::invite);
    on_leg(0, leg::Event::accept);
    group_.members.push_back(this);
  });
}

void Member::complete(std::size_t /*index*/, leg::Effect effect, sip::Message& message) {
  if (effect == leg::Effect::send_answer) message.set_body("application/sdp", answer_);
}

void Member::on_end() {
  std::erase(group_.members, this);
  group_.review();
}

const Subscriber* Member::relay() const {
  return !hidden_ && user.binding && state_of(0) == leg::State::confirmed ? user.binding->relay : nullptr;
}

void Member::fire(Event event, const std::string& packet) {
  auto& network = group_.network;
  const auto& bearer = group_.bearer();
  for (const auto effect : delivery_.fire(event)) {
    switch (effect) {
      case Effect::admit:
      case Effect::refuse: break;
      case Effect::send_unicast: network.agent.send_datagram(network.media, media, packet); break;
      case Effect::send_key:
        send_info({group_.uri, bearer->tmgi, seal(bearer->msk, user.binding->key, network.agent.random())});
        break;
      case Effect::send_end: send_info({group_.uri}); break;
    }
  }
}

void Member::send_info(const Delivery& delivery) {
  auto info = leg_at(0).make_request("INFO");
  delivery.write_to(info);
  leg_at(0).send_request(std::move(info), [this, alive = shared_from_this(), number = ++infos_sent_,
                                           has_key = !delivery.msk.empty()](const sip::Message* response) {
    if (has_key && number == infos_sent_ && !has_ended())
      fire(is_success(response) ? Event::confirmed : Event::unconfirmed);
  });
}

}  // namespace mayday::relay
