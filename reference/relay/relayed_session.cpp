#include "mayday/reference/relay/relayed_session.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
using machines::pc5_delivery::Effect;
namespace functions = req::ts23779_5_3_1_1;
namespace clause = req::ts23779_5_3_1_2_3;

}  // namespace

RelayedSession::RelayedSession(Agent& agent, const Settings& settings, Translator& translator, std::string user,
                               std::string group)
    : Call(agent),
      agent_(agent),
      settings_(settings),
      translator_(translator),
      user_(std::move(user)),
      group_name_(std::move(group)) {}

void RelayedSession::start(const Transaction& invite) {
  run([&] {
    const auto& [request, envelope, flow] = invite->request();
    add_leg({flow}, invite);
    on_leg(to_ue, leg::Event::invite);
    const auto media = read_media(request, flow.remote.ip);
    if (!media) {
      leg_at(to_ue).refuse_with(488, media.error().message);
      return release();
    }
    ue_media_ = *media;
    add_leg(settings_.server, request.uri(), user_, request.uri());
    on_leg(to_server, leg::Event::start);
  });
}

// Nobody may have the relay send media to a third party.
Result<Address> RelayedSession::read_media(const sip::Message& message, const std::string& sender) {
  const auto sdp = mcptt::read_content(message, nullptr).sdp;
  const auto audio = mcptt::Audio::of(sdp);
  if (!audio) return audio.error();
  if (!audio->address || audio->address->ip != sender) return Error{"the media address in the SDP is not the sender's"};
  const auto ssrc = attribute_of(sdp, "ssrc");
  ssrc_ = to_number(ssrc.substr(0, ssrc.find(' ')), UINT32_MAX);
  content_type_ = message.first("Content-Type");
  body_ = step(functions::sdp)
              ? replace_all(message.body(), sdp, with_media_address(sdp, audio->position, settings_.media))
              : std::string(message.body());
  return *audio->address;
}

void RelayedSession::complete(std::size_t /*index*/, leg::Effect effect, sip::Message& message) {
  if (effect == leg::Effect::send_bye) return;
  message.set_body(content_type_, body_);
  if (effect != leg::Effect::send_invite) return;
  message.append("P-Asserted-Identity", fmt::format("<{}>", user_));
  if (!settings_.cell.empty() && step(clause::step_3_cell))
    message.append("P-Access-Network-Info", "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=" + settings_.cell);
}

void RelayedSession::on_answer(const sip::Message& answer) {
  const auto media = read_media(answer, settings_.server.flow.remote.ip);
  if (!media) {
    leg_at(to_ue).refuse_with(502, "the server's answer: " + media.error().message);
    return release();
  }
  server_media_ = *media;
  on_leg(to_ue, leg::Event::accept);
  group_ = &translator_.join(group_name_, *this);
}

void RelayedSession::on_confirmed() {
  if (group_ != nullptr) translator_.welcome(*group_, *this);
}

void RelayedSession::on_end() {
  if (group_ != nullptr) translator_.leave(*std::exchange(group_, nullptr), *this);
  if (state_of(to_server) != leg::State::ended) return;
  const auto& refusal = leg_at(to_server).failure();
  const int status = refusal ? refusal->status() : 408;
  leg_at(to_ue).refuse_with(status < 400 || status == 401 || status == 407 || status == 503 ? 500 : status, "");
}

bool RelayedSession::has_source(const Address& from, std::optional<std::uint32_t> ssrc) const {
  return ssrc ? from == server_media_ && (!ssrc_ || ssrc == ssrc_) : from.ip == server_media_.ip;
}

std::optional<Address> RelayedSession::uplink_for(const Address& from) const {
  return group_ != nullptr && from == ue_media_ ? std::optional(server_media_) : std::nullopt;
}

// An INFO could overtake the 200 of the INVITE, so no offer is sent before the ACK.
void RelayedSession::want_multicast(bool wanted) {
  if (state_of(to_ue) == leg::State::confirmed) fire(wanted ? Event::wanted : Event::unwanted);
}

bool RelayedSession::deliver(const std::string& packet) { return fire(Event::packet, packet); }

bool RelayedSession::fire(Event event, const std::string& packet) {
  bool multicast = false;
  for (const auto effect : delivery_.fire(event)) {
    switch (effect) {
      case Effect::send_unicast: send_to_ue(packet); break;
      case Effect::send_multicast: multicast = true; break;
      case Effect::send_info: send_info({group_name_}, nullptr); break;
    }
  }
  return multicast;
}

// Every INFO says how PC5 stands, so the latest one that the UE takes is the truth.
void RelayedSession::send_info(Delivery delivery, mcptt::Leg::Outcome outcome) {
  const bool offered = delivery_.state() != machines::pc5_delivery::State::unicast;
  delivery.l2_group = offered && group_ != nullptr ? group_->l2_id : std::nullopt;
  auto info = leg_at(to_ue).make_request("INFO");
  delivery.write_to(info);
  leg_at(to_ue).send_request(std::move(info), [this, alive = shared_from_this(), number = ++infos_sent_,
                                               outcome = std::move(outcome)](const sip::Message* response) {
    if (number == infos_sent_ && !has_ended()) fire(is_success(response) ? Event::confirmed : Event::unconfirmed);
    if (outcome) outcome(response);
  });
}

// Steps 6d to 6g.
void RelayedSession::take_request(std::size_t index, const Transaction& transaction) {
  const auto& request = transaction->request().message;
  if (index != to_server || request.method() != "INFO")
    return transaction->respond(403, "within a session the relay passes on only the server's INFO");
  const auto delivery = Delivery::of(request);
  if (!delivery) return transaction->respond(400, delivery.error().message);
  if (!step(clause::step_6e)) return;
  // The group may have been forgotten since step 6b.
  if (group_ != nullptr && !group_->tmgi) group_->tmgi = delivery->tmgi;
  send_info(*delivery, [transaction](const sip::Message* response) {
    response != nullptr ? transaction->respond(response->status()) : transaction->abandon();
  });
}

}  // namespace mayday::relay
