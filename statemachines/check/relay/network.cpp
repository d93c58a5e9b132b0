#include "mayday/statemachines/check/relay/network.hpp"

#include <algorithm>
#include <utility>

#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/relay/listening.hpp"

namespace mayday::machines::check::relay {
namespace {

constexpr std::array<std::string_view, 3> ue_names{"ue-1", "ue-2", "ue-3"};
constexpr std::array<std::string_view, 4> group_names{"", "fire", "police", "ambulance"};
constexpr std::array<std::size_t, 3> all_ues{0, 1, 2};
/// The relay can open what is sealed for this UE, which is not in the fire group.
constexpr std::size_t accomplice = 2;

std::string_view answer_for(Fate fate) { return fate == Fate::answered ? "200 INFO" : "200 INFO (lost)"; }

}  // namespace

void Network::tell(std::string_view from, std::string_view to, std::initializer_list<std::string_view> words,
                   std::size_t number) {
  if (log_ == nullptr) return;
  Message message{std::string(from), std::string(to), "", static_cast<int>(number)};
  for (const auto word : words) message.what.append(word.empty() || message.what.empty() ? "" : " ").append(word);
  (log_->input.to.empty() ? log_->input : log_->outputs.emplace_back()) = std::move(message);
}

void Network::up(std::size_t ue, std::string_view what, std::string_view word) {
  tell(ue_names.at(ue), "relay", {what, word}, ue + 1);
}
void Network::down(std::size_t ue, std::string_view what, std::string_view word) {
  tell("relay", ue_names.at(ue), {what, word}, ue + 1);
}
void Network::to_server(std::size_t ue, std::string_view what, std::string_view word) {
  tell("relay", "server", {what, word}, ue + 1);
}
void Network::to_relay(std::size_t ue, std::string_view what, std::string_view word) {
  tell("server", "relay", {what, word}, ue + 1);
}

bool Network::has_members(Group group) const { return std::ranges::count(state_.ues, group, &Ue::session) > 0; }

bool Network::run(std::size_t ue, remote::Event event, Facts<remote::Fact> facts) {
  using enum remote::Effect;
  auto& own = state_.ues.at(ue);
  bool passes = false;
  for (const auto effect : fire<remote::Remote>(remote::table(), own.remote, event, facts)) {
    switch (effect) {
      case accept_link:
        down(ue, "link-accept");
        own.linked = 1;
        break;
      case release_link:
        down(ue, "link-release");
        own.linked = own.authenticated = 0;
        own.joined = no_group;
        break;
      case forget: own.remote = 0; break;
      case deregister: to_server(ue, "REGISTER", "ending"); break;
      case send_403: down(ue, event == remote::Event::invite ? "403 INVITE" : "403 REGISTER"); break;
      case send_407: down(ue, "407 INVITE"); break;
      case end_sessions: end_session(ue); break;
      case keep_registration: break;
      case forward_register:
      case remote::Effect::open_session:
      case pass_media: passes = true; break;
    }
  }
  return passes;
}

void Network::link(std::size_t ue) {
  up(ue, "link-request");
  run(ue, remote::Event::link_request, Facts<remote::Fact>().set(remote::Fact::sa_r, state_.sa_r_lost == 0));
}

void Network::unlink(std::size_t ue) {
  auto& own = state_.ues.at(ue);
  up(ue, "link-release");
  own.linked = own.authenticated = 0;
  own.joined = no_group;
  run(ue, remote::Event::link_lost);
}

void Network::lose_sa_r() {
  tell("", "relay", {"register"});
  tell("relay", "server", {"REGISTER"});
  tell("server", "relay", {"403 REGISTER"});
  state_.sa_r_lost = 1;
  for (const auto ue : all_ues) {
    state_.ues.at(ue).authenticated = 0;
    if (state_.ues.at(ue).linked != 0) run(ue, remote::Event::sa_r_lost);
  }
}

void Network::send_register(std::size_t ue, Registering how) {
  auto& own = state_.ues.at(ue);
  const auto* const word = how == Registering::ending ? "ending" : how == Registering::as_stranger ? "stranger" : "";
  up(ue, "REGISTER", word);
  if (!run(ue, remote::Event::registering,
           Facts<remote::Fact>().set(remote::Fact::allowed, how != Registering::as_stranger)))
    return;
  const bool is_granted = how == Registering::accepted || how == Registering::ending;
  const auto* const response = is_granted ? "200 REGISTER" : "403 REGISTER";
  to_server(ue, "REGISTER", word);
  to_relay(ue, response, word);
  if (is_granted) {
    own.authenticated = how == Registering::accepted ? 1 : 0;
    if (own.authenticated == 0) own.joined = no_group;
    run(ue, own.authenticated != 0 ? remote::Event::accepted : remote::Event::lapsed);
  }
  down(ue, response);
}

void Network::invite(std::size_t ue, Group group) {
  up(ue, "INVITE", group_names.at(group));
  const auto facts = Facts<remote::Fact>()
                         .set(remote::Fact::allowed, group != unrelayed_group)
                         .set(remote::Fact::unproven, ue == 0 && state_.flags.has(Flag::password));
  if (run(ue, remote::Event::invite, facts)) open_session(ue, group);
}

void Network::open_session(std::size_t ue, Group group) {
  auto& own = state_.ues.at(ue);
  to_server(ue, "INVITE", group_names.at(group));
  if (own.authenticated == 0) state_.labels |= early_traffic;
  const auto effects =
      fire<uu_delivery::Delivery>(uu_delivery::table(), own.uu, uu_delivery::Event::invite,
                                  Facts<uu_delivery::Fact>().set(uu_delivery::Fact::member, group == group_of(ue)));
  const bool admitted = group != unrelayed_group && std::ranges::count(effects, uu_delivery::Effect::admit) > 0;
  if (!admitted) own.uu = 0;
  if (effects.empty()) return;
  to_relay(ue, admitted ? "200 INVITE" : "403 INVITE", group_names.at(group));
  down(ue, admitted ? "200 INVITE" : "403 INVITE");
  if (!admitted) return;
  up(ue, "ACK");
  to_server(ue, "ACK");
  own.session = own.joined = group;
  run(ue, state_.multicast.at(group - 1) != 0 ? pc5_delivery::Event::wanted : pc5_delivery::Event::unwanted);
  if (group == fire_group) review_bearer();
}

void Network::end_session(std::size_t ue) {
  auto& own = state_.ues.at(ue);
  const auto group = own.session;
  if (group == no_group) return;
  down(ue, "BYE");
  to_server(ue, "BYE");
  own = {.remote = own.remote, .linked = own.linked, .authenticated = own.authenticated};
  if (!has_members(group)) state_.multicast.at(group - 1) = 0;
  if (!has_members(fire_group)) state_.tuned = state_.bearer_info = 0;
  if (group == fire_group) review_bearer();
}

void Network::send_media(std::size_t ue) {
  up(ue, "SRTP");
  if (!run(ue, remote::Event::media) || state_.ues.at(ue).session == no_group) return;
  to_server(ue, "SRTP");
  if (state_.ues.at(ue).authenticated == 0) state_.labels |= early_traffic;
}

bool Network::run(std::size_t ue, pc5_delivery::Event event, bool under_msk) {
  auto& own = state_.ues.at(ue);
  bool multicast = false;
  for (const auto effect :
       fire<pc5_delivery::Delivery>(pc5_delivery::table(), own.pc5, event, Facts<pc5_delivery::Fact>())) {
    if (effect == pc5_delivery::Effect::send_info) send_info(ue, 0);
    if (effect == pc5_delivery::Effect::send_unicast) hear(ue, own.session, false, under_msk);
    multicast = multicast || effect == pc5_delivery::Effect::send_multicast;
  }
  return multicast;
}

bool Network::run(std::size_t ue, uu_delivery::Event event) {
  bool unicast = false;
  for (const auto effect :
       fire<uu_delivery::Delivery>(uu_delivery::table(), state_.ues.at(ue).uu, event, Facts<uu_delivery::Fact>())) {
    const bool is_key = effect == uu_delivery::Effect::send_key;
    unicast = unicast || effect == uu_delivery::Effect::send_unicast;
    if (!is_key && effect != uu_delivery::Effect::send_end) continue;
    to_relay(ue, "INFO", is_key ? "msk" : "");
    if (is_key && ue == accomplice) state_.labels |= msk_at_relay;
    send_info(ue, from_server | (is_key ? with_msk : 0));
  }
  return unicast;
}

void Network::send_info(std::size_t ue, unsigned content) {
  auto& own = state_.ues.at(ue);
  const bool offers =
      own.pc5 != static_cast<std::uint8_t>(pc5_delivery::State::unicast) && state_.multicast.at(own.session - 1) != 0;
  own.info = static_cast<std::uint8_t>(pending | content | (offers ? with_id : 0));
  tell("relay", ue_names.at(ue), {"INFO", offers ? "l2-group" : "", (content & with_msk) != 0 ? "msk" : ""}, ue + 1);
  if (own.joined != own.session) state_.labels |= misdelivered;
}

void Network::switch_pc5(Group group) {
  const bool wanted = (state_.multicast.at(group - 1) ^= 1U) != 0;
  tell("", "relay", {"pc5", group_names.at(group), wanted ? "multicast" : "unicast"});
  for (const auto ue : all_ues) {
    if (state_.ues.at(ue).session != group) continue;
    state_.ues.at(ue).has_id = 0;
    run(ue, wanted ? pc5_delivery::Event::wanted : pc5_delivery::Event::unwanted);
  }
}

void Network::switch_bearer() {
  state_.bearer ^= 1U;
  state_.tuned = state_.bearer_info = 0;
  tell("", "server", {"embms fire", state_.bearer != 0 ? "multicast" : "unicast"});
  if (state_.bearer != 0) return review_bearer();
  for (const auto ue : all_ues) {
    state_.ues.at(ue).has_msk = 0;
    if (state_.ues.at(ue).session == fire_group) run(ue, uu_delivery::Event::bearer_ends);
  }
  if (has_members(fire_group)) tell("server", "relay", {"INFO"});
}

void Network::review_bearer() {
  const auto lacks_it = [](const Ue& ue) {
    return ue.session == fire_group && ue.uu == static_cast<std::uint8_t>(uu_delivery::State::unicast);
  };
  if (state_.bearer == 0 || std::ranges::none_of(state_.ues, lacks_it)) return;
  tell("server", "relay", {"INFO tmgi"});
  state_.bearer_info = 1;
}

void Network::settle_bearer_info(Fate fate) {
  state_.bearer_info = 0;
  if (fate == Fate::lost) return tell("", "server", {"its INFO is lost"});
  tell("", "relay", {"the INFO arrives"});
  tell("relay", "server", {answer_for(fate)});
  state_.tuned = 1;
  for (const auto ue : all_ues) {
    if (fate == Fate::answered && state_.ues.at(ue).session == fire_group) run(ue, uu_delivery::Event::tuned);
  }
}

void Network::settle_info(std::size_t ue, Fate fate) {
  auto& own = state_.ues.at(ue);
  const unsigned info = std::exchange(own.info, 0);
  bool confirmed = false;
  if (fate == Fate::lost) {
    tell("", "relay", {"its INFO is lost"}, ue + 1);
  } else {
    tell("", ue_names.at(ue), {"the INFO arrives"}, ue + 1);
    own.has_id = (info & with_id) != 0 ? 1 : 0;
    if ((info & with_msk) != 0) own.has_msk = 1;
    const auto event = own.has_id != 0 ? listening::Event::offered : listening::Event::withdrawn;
    if (!fire<listening::Listening>(listening::table(), own.listening, event, Facts<listening::Fact>()).empty()) {
      up(ue, answer_for(fate));
      confirmed = fate == Fate::answered;
    }
  }
  run(ue, confirmed ? pc5_delivery::Event::confirmed : pc5_delivery::Event::unconfirmed);
  if ((info & from_server) == 0) return;
  to_server(ue, confirmed ? "200 INFO" : "no answer");
  if ((info & with_msk) != 0) run(ue, confirmed ? uu_delivery::Event::confirmed : uu_delivery::Event::unconfirmed);
}

void Network::talk(Group group) {
  tell("", "server", {"talk", group_names.at(group)});
  bool unicast = false;
  for (const auto ue : all_ues) {
    if (state_.ues.at(ue).session != group || !run(ue, uu_delivery::Event::packet)) continue;
    to_relay(ue, "SRTP", group_names.at(group));
    unicast = true;
  }
  if (unicast) deliver(group, false);
  if (group == fire_group && state_.bearer != 0) {
    tell("server", "relay", {"embms fire msk"});
    if (state_.tuned != 0) deliver(group, true);
  }
  for (const auto ue : all_ues) {
    if (state_.ues.at(ue).joined == group && !played_.at(ue)) state_.labels |= unheard;
  }
}

void Network::deliver(Group group, bool under_msk) {
  bool multicast = false;
  for (const auto ue : all_ues) {
    if (state_.ues.at(ue).session == group) multicast = run(ue, pc5_delivery::Event::packet, under_msk) || multicast;
  }
  for (const auto ue : all_ues) {
    if (multicast && state_.multicast.at(group - 1) != 0 && state_.ues.at(ue).remote != 0)
      hear(ue, group, true, under_msk);
  }
}

void Network::hear(std::size_t ue, Group group, bool by_multicast, bool under_msk) {
  auto& own = state_.ues.at(ue);
  tell("relay", ue_names.at(ue), {by_multicast ? "multicast" : "SRTP", group_names.at(group), under_msk ? "msk" : ""},
       ue + 1);
  if (!by_multicast && own.joined != group) state_.labels |= misdelivered;
  if (own.joined == no_group) return;
  const auto facts = Facts<listening::Fact>()
                         .set(listening::Fact::own_id, own.has_id != 0 && own.joined == group)
                         .set(listening::Fact::keeps_unicast, keeps_unicast_);
  const auto event = by_multicast ? listening::Event::multicast_packet : listening::Event::unicast_packet;
  if (fire<listening::Listening>(listening::table(), own.listening, event, facts).empty()) return;
  if (own.joined != group) {
    state_.labels |= misdelivered;
  } else if ((!under_msk || own.has_msk != 0) && !std::exchange(played_.at(ue), true)) {
    tell("", ue_names.at(ue), {"plays it"}, ue + 1);
  }
}

}  // namespace mayday::machines::check::relay
