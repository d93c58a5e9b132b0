#include <algorithm>
#include <functional>

#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/relay/models.hpp"
#include "mayday/statemachines/check/relay/network.hpp"
#include "mayday/statemachines/relay/listening.hpp"

namespace mayday::machines::check::relay {
namespace {

enum : Labels { unregistered = 16, two_ids = 32, keyed = 64, answer_was_lost = 128 };

struct Move {
  std::string name;
  std::function<bool(const State&)> is_enabled;
  std::function<void(Network&)> take;
};

constexpr std::array<std::pair<Fate, const char*>, 3> fates{
    {{Fate::answered, " is answered"}, {Fate::answer_lost, " arrives, but its 200 is lost"}, {Fate::lost, " is lost"}}};

/// Whether no INFO of the server's, or none of the relay's own, is on its way to a member.
bool is_clear_of(const State& state, Group group, bool servers) {
  return std::ranges::none_of(state.ues, [&](const Ue& ue) {
    return ue.session == group && ue.info != 0 && ((ue.info & from_server) != 0) == servers;
  });
}

void add_moves_of(std::size_t ue, std::vector<Move>& moves) {
  const auto name = "ue-" + std::to_string(ue + 1);
  const auto is_linked = [ue](const State& state) { return state.ues.at(ue).linked != 0; };
  const auto may_join = [ue](const State& state) {
    return state.ues.at(ue).linked != 0 && state.ues.at(ue).session == no_group;
  };
  const auto registers = [&](const char* words, Registering how) {
    moves.push_back({name + words, is_linked, [=](Network& network) { network.send_register(ue, how); }});
  };
  const auto invites = [&](const char* words, Group group) {
    moves.push_back({name + words, may_join, [=](Network& network) { network.invite(ue, group); }});
  };
  moves.push_back(
      {name + " asks for a link", [](const State&) { return true; }, [ue](Network& network) { network.link(ue); }});
  moves.push_back({name + " loses its link", is_linked, [ue](Network& network) { network.unlink(ue); }});
  moves.push_back({name + " sends media", is_linked, [ue](Network& network) { network.send_media(ue); }});
  registers(" registers", Registering::accepted);
  invites(" asks for its group", group_of(ue));
  if (ue == 0) {
    registers(" fails to register", Registering::refused);
    registers(" registers as a user who is not relayed", Registering::as_stranger);
    registers(" deregisters", Registering::ending);
    invites(" asks for a group that is not relayed", unrelayed_group);
  }
  if (group_of(ue) != fire_group) invites(" asks for the group that it is not in", fire_group);
  for (const auto& [fate, words] : fates) {
    moves.push_back({"the INFO to " + name + words, [ue](const State& state) { return state.ues.at(ue).info != 0; },
                     [ue, fate](Network& network) { network.settle_info(ue, fate); }});
  }
}

std::vector<Move> all_moves() {
  std::vector<Move> moves;
  for (std::size_t ue = 0; ue < State().ues.size(); ++ue) add_moves_of(ue, moves);
  for (const auto group : {fire_group, police_group}) {
    const std::string name = group == fire_group ? "fire" : "police";
    const auto is_relayed = [group](const State& state) {
      return std::ranges::count(state.ues, group, &Ue::session) > 0;
    };
    moves.push_back(
        {"the server sends a packet to " + name, is_relayed, [group](Network& network) { network.talk(group); }});
    moves.push_back({"the relay switches PC5 for " + name,
                     [=](const State& state) { return is_relayed(state) && is_clear_of(state, group, true); },
                     [group](Network& network) { network.switch_pc5(group); }});
  }
  moves.push_back({"the server switches Uu for fire",
                   [](const State& state) { return is_clear_of(state, fire_group, false); }, &Network::switch_bearer});
  for (const auto& [fate, words] : fates) {
    moves.push_back({std::string("the INFO to the relay") + words,
                     [](const State& state) { return state.bearer_info != 0 && is_clear_of(state, fire_group, false); },
                     [fate](Network& network) { network.settle_bearer_info(fate); }});
  }
  moves.push_back(
      {"the relay loses SA-R", [](const State& state) { return state.sa_r_lost == 0; }, &Network::lose_sa_r});
  return moves;
}

const std::vector<Move>& moves() {
  static const auto all = all_moves();
  return all;
}

Model::Description describe() {
  using enum Property::Kind;
  namespace registration = req::ts23779_5_3_1_2_2;
  namespace session = req::ts23779_5_3_1_2_3;
  Model::Description description{
      {},
      {{"no-traffic-before-registration",
        "No INVITE and no media of a UE reaches the server unless that UE is registered.",
        never,
        early_traffic,
        unregistered,
        "a UE is linked and not registered",
        {registration::step_3, registration::step_3_invite}},
       {"no-wrong-ue",
        "No INFO or unicast packet goes to a UE outside the session, and no UE takes another group's multicast.",
        never,
        misdelivered,
        two_ids,
        "both groups are multicast",
        {session::step_5b}},
       {"no-msk-at-the-relay",
        "The relay never holds the MSK, even with the keys of a Remote UE that is outside the group.",
        never,
        msk_at_relay,
        keyed,
        "a member has the MSK",
        {registration::step_9, session::step_4_member, session::step_6d}},
       {"every-member-hears",
        "At every moment, each joined UE listens on a path that the group's packets take, and has their key.",
        never,
        unheard,
        answer_was_lost,
        "a 200 to the offer of multicast is lost",
        {session::step_5b_listening, session::step_5b_unicast, session::step_6d_unicast}}},
      {&remote::table(), &pc5_delivery::table(), &uu_delivery::table(), &listening::table()},
      {"after-info"},
      {},
      {"ue-1 and ue-2 are in the fire group, which may have a bearer, and ue-3 in the police group",
       "any INFO, or its 200, may be lost for good; registering and joining succeed or fail as a whole; media is not "
       "lost",
       "a later INFO to a UE overtakes an earlier one for good, and the relay's and the server's are not on their way "
       "to it together",
       "what is sealed under SA-1 opens only with that UE's keys"}};
  for (const auto& move : moves()) description.actions.push_back({move.name});
  return description;
}

class RelayModel : public FlagModel<Flag, State> {
 public:
  explicit RelayModel(const Setup& setup)
      : FlagModel({"password"}, describe()), keeps_unicast_(setup.readings.takes(reading::after_info::both)) {}

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> /*flags*/) const override { return true; }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    return moves().at(action).is_enabled(state);
  }

  void take(State& state, Action action, Log* log) const override {
    state.labels = 0;
    Network network(state, log, keeps_unicast_);
    moves().at(action).take(network);
  }

  [[nodiscard]] Labels labels_of(const State& state) const override {
    Labels labels = state.labels;
    for (const auto& ue : state.ues) {
      if (ue.linked != 0 && ue.authenticated == 0) labels |= unregistered;
      if (ue.has_msk != 0) labels |= keyed;
      if (ue.has_id != 0 && ue.pc5 == static_cast<std::uint8_t>(pc5_delivery::State::declined))
        labels |= answer_was_lost;
    }
    return labels | (state.ues[0].has_id != 0 && state.ues[2].has_id != 0 ? Labels{two_ids} : 0);
  }

  bool keeps_unicast_;
};

}  // namespace
}  // namespace mayday::machines::check::relay

namespace mayday::machines::check {

std::unique_ptr<Model> relay_model(const Setup& setup) { return std::make_unique<relay::RelayModel>(setup); }

}  // namespace mayday::machines::check
