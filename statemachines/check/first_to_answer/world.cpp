// The network and the users around the first-to-answer machines.

#include "mayday/statemachines/check/first_to_answer/parties.hpp"

namespace mayday::machines::check::first_to_answer {
namespace {

using Leg = leg::State;
using ClientState = mcptt_client::State;

enum class Fate : std::uint8_t { taken, too_early, meaningless };

/// What a message would come to at a leg. One that is too early gets a 481, which is as if it had been lost, so it is
/// enough to let it come later or never.
Fate fate_of(unsigned kind, Leg leg, bool awaits_response) {
  const auto taken_if = [](bool condition) { return condition ? Fate::taken : Fate::meaningless; };
  const bool is_unanswered = leg >= Leg::calling && leg <= Leg::cancelling;
  switch (kind) {
    case invite: return taken_if(leg == Leg::idle);
    case provisional: return taken_if(leg == Leg::calling || leg == Leg::cancel_held);
    case answer:
    case failure: return taken_if(is_unanswered);
    case cancel: return taken_if(leg == Leg::offered);
    case ack: return taken_if(leg == Leg::answered || leg == Leg::bye_held);
    case bye: return is_unanswered ? Fate::too_early : taken_if(leg::is_up(leg) || leg == Leg::bye_held);
    case update:
    case info: return is_unanswered ? Fate::too_early : taken_if(leg::is_up(leg));
    default: return taken_if(awaits_response);
  }
}

Fate fate_of(unsigned kind, const Link& link, bool at_server) {
  return at_server ? fate_of(kind, link.server_leg, link.runs(server_relay_timer))
                   : fate_of(kind, link.client_leg, link.runs(client_key_timer));
}

/// Takes out what can make no difference any more, so that states which differ only in that are one.
void tidy(World& world) {
  const bool server_is_done = world.server == mcptt_server::State::ended;
  for (std::size_t index = 0; index <= world.invitees; ++index) {
    auto& link = world.links[index];
    if (server_is_done) link.set(server_call_timer, false);
    if (server_is_done) link.set(server_relay_timer, false);
    if (link.client == ClientState::ended) {
      link.set(client_call_timer, false);
      link.timed_out = 0;
      if (link.keying == pck::State::idle) link.keying = pck::State::ended;
    }
    for (const bool at_server : {false, true}) {
      auto& channel = at_server ? link.to_server : link.to_client;
      for (unsigned kind = 0; kind < kinds && !channel.empty(); ++kind) {
        if (channel.has(kind) && fate_of(kind, link, at_server) == Fate::meaningless) channel.set(kind, false);
      }
      if (!channel.has(answer) && !channel.has(update)) channel.key = {};
    }
  }
  if (server_is_done && world.links[0].client == ClientState::ended) world.winner = world.named = world.connected = 0;
}

void observe(World& world, std::size_t index, unsigned what) {
  const auto& link = world.links[index];
  if (what == server_leg_timer && index != 0) world.links[index].timed_out = 1;
  if (what == kinds + answer && link.to_client.has(ack) && !link.to_client.has(bye)) {
    if (world.connected != 0) world.wrong |= second_connected;
    if (world.connected == 0) world.connected = static_cast<std::uint8_t>(index);
  }
  // Each key is known to its holder and to its maker. One that the caller or the connected user holds is the call's.
  const auto is_party = [&](std::size_t user) { return user == 0 || user == world.connected; };
  if (link.key.maker != 0 && world.connected != 0 && is_party(index) != is_party(link.key.maker - 1U))
    world.wrong |= key_known_to_other;
}

Message input_of(const World& world, std::size_t index, unsigned what) {
  constexpr std::array locals{"answers",
                              "hangs up",
                              "talks",
                              "gets RTP",
                              "64*T1 is over",
                              "the call times out",
                              "no key in time",
                              "64*T1 is over",
                              "the call times out",
                              "the UPDATE times out"};
  const auto& link = world.links[index];
  const bool at_server = (what >= kinds && what < user_starts) || what >= server_leg_timer;
  Message message{"", at_server ? "server" : names[index], "", static_cast<int>(index)};
  if (what >= user_starts) {
    message.what = what == user_starts && index == 0              ? "calls"
                   : what == media_arrives && link.key.maker != 0 ? "gets SRTP"
                                                                  : locals.at(what - user_starts);
  } else {
    const auto kind = what % kinds;
    const bool has_key =
        (kind == answer || kind == update) && (at_server ? link.to_server : link.to_client).key.maker != 0;
    message.what = std::string("gets ") + captions.at(kind) + (has_key ? ", PCK" : "");
  }
  if (at_server && what != server_call_timer) message.what += std::string(" (") + names[index] + ")";
  return message;
}

}  // namespace

std::vector<ActionInfo> action_infos() {
  std::vector<ActionInfo> infos;
  for (std::size_t index = 0; index < max_links; ++index) {
    for (unsigned what = 0; what < actions_per_link; ++what) {
      const auto input = input_of({}, index, what);
      infos.push_back({input.to + ": " + input.what, what >= client_leg_timer, what >= client_leg_timer});
    }
  }
  return infos;
}

void enabled_in(const World& world, std::vector<Action>& actions) {
  for (std::size_t index = 0; index <= world.invitees; ++index) {
    const auto& link = world.links[index];
    const auto add = [&](unsigned what, bool enabled) {
      if (enabled) actions.push_back(static_cast<Action>(index * actions_per_link + what));
    };
    for (unsigned kind = 0; kind < kinds; ++kind) {
      add(kind, link.to_client.has(kind) && fate_of(kind, link, false) == Fate::taken);
      add(kinds + kind, link.to_server.has(kind) && fate_of(kind, link, true) == Fate::taken);
    }
    add(user_starts, link.client == (index == 0 ? ClientState::idle : ClientState::ringing));
    add(user_hangs_up, link.client != ClientState::idle && link.client != ClientState::ended);
    add(user_talks, link.client == ClientState::active);
    add(media_arrives, link.client == ClientState::active);
    for (unsigned timer = client_leg_timer; timer < actions_per_link; ++timer)
      add(timer, link.runs(static_cast<Local>(timer)));
  }
}

void apply_to(World& world, Action action, Log* log) {
  const std::size_t index = action / actions_per_link;
  const unsigned what = action % actions_per_link;
  auto& link = world.links[index];
  if (log != nullptr) log->input = input_of(world, index, what);
  if (what < user_starts) {
    auto& channel = what < kinds ? link.to_client : link.to_server;
    const auto kind = what % kinds;
    channel.set(kind, false);
    (what < kinds ? step_client : step_server)(world, index, kind,
                                               kind == answer || kind == update ? channel.key : Key{}, log);
  } else {
    if (what >= client_leg_timer) link.set(static_cast<Local>(what), false);
    (what < server_leg_timer ? step_client : step_server)(world, index, what, {}, log);
  }
  observe(world, index, what);
  tidy(world);
}

}  // namespace mayday::machines::check::first_to_answer
