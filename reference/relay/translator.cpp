#include "mayday/reference/relay/translator.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/srtp.hpp"
#include "mayday/reference/relay/relayed_session.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
namespace functions = req::ts23779_5_3_1_1;
namespace clause = req::ts23779_5_3_1_2_3;

constexpr std::size_t remembered_packets = 64;
constexpr std::uint32_t first_group_id = 0xF00000;

}  // namespace

Translator::Group* Translator::find(std::string_view name) {
  const auto found =
      std::ranges::find_if(groups_, [&](const Group& group) { return sip::equivalent(group.name, name); });
  return found == groups_.end() ? nullptr : &*found;
}

std::vector<std::string> Translator::names() const {
  std::vector<std::string> all;
  for (const auto& group : groups_) {
    if (!group.name.empty()) all.push_back(group.name);
  }
  return all;
}

Translator::Group& Translator::join(const std::string& name, RelayedSession& session) {
  auto* const known = find(name);
  auto& group = known != nullptr ? *known : groups_.emplace_back(Group{name});
  group.members.push_back(&session);
  return group;
}

void Translator::leave(Group& group, RelayedSession& session) {
  std::erase(group.members, &session);
  if (!group.members.empty()) return review(group);
  groups_.remove_if([&](const Group& one) { return &one == &group; });
}

bool Translator::wants_multicast(const Group& group) const {
  return !group.name.empty() &&
         (group.mode == Mode::automatic ? group.members.size() >= multicast_from_ : group.mode == Mode::multicast);
}

void Translator::welcome(Group& group, RelayedSession& member) {
  if (wants_multicast(group) != group.l2_id.has_value()) return review(group);
  member.want_multicast(group.l2_id.has_value());
}

void Translator::review(Group& group) {
  const bool wanted = wants_multicast(group);
  if (!wanted) {
    group.l2_id.reset();
  } else if (!group.l2_id) {
    // An id is not used again soon, since a UE that missed the way back still listens to it.
    if (step(clause::step_5a_one_id)) ++ids_given_;
    group.l2_id = first_group_id + ids_given_ % (Frame::to_all - first_group_id);
  }
  for (auto* const member : group.members) member->want_multicast(wanted);
}

void Translator::take(const Bytes& datagram) {
  const auto frame = Frame::parse(datagram.data);
  const auto ssrc = ssrc_of(datagram.data);
  for (auto& group : groups_) {
    const auto is_source = [&](const RelayedSession* member) {
      return member->has_source(datagram.flow.remote, frame ? std::nullopt : ssrc);
    };
    if ((!frame && !ssrc) || std::ranges::none_of(group.members, is_source)) continue;
    if (!frame) {
      deliver(group, datagram.data);
    } else if (frame->type == Frame::Type::embms && (group.tmgi == frame->tmgi() || !step(clause::step_6h))) {
      deliver(group, frame->payload);
    }
  }
}

void Translator::deliver(Group& group, const std::string& packet) {
  const auto hash = std::hash<std::string>()(packet);
  if (contains(group.recent, hash) && step(functions::rtp)) return;
  group.recent.push_front(hash);
  group.recent.resize(std::min(group.recent.size(), remembered_packets));
  bool multicast = false;
  for (auto* const member : group.members) {
    if (srtp::is_rtp(packet)) {
      multicast = member->deliver(packet) || multicast;
    } else if (step(functions::rtcp)) {
      member->send_to_ue(packet);
    }
  }
  if (multicast && group.l2_id) radio_(*group.l2_id, packet);
}

}  // namespace mayday::relay
