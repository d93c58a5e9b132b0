#include "mayday/statemachines/check/first_to_answer/models.hpp"

#include <boost/describe/enum_to_string.hpp>

#include "mayday/spec/ids/first_to_answer.hpp"
#include "mayday/statemachines/check/first_to_answer/world.hpp"

namespace mayday::machines::check {
namespace {

using namespace first_to_answer;
using ClientState = mcptt_client::State;

// The lowest three are those of Wrong.
enum : Labels {
  loser_left = 1U << 3,
  keys_differ = 1U << 4,
  is_open = 1U << 5,
  has_late_answer = 1U << 6,
  has_shared_key = 1U << 7,
  awaits_key = 1U << 8,
};

std::vector<Property> properties() {
  using enum Property::Kind;
  namespace overview = req::ts33180_7_2_4_1;
  namespace clause = req::ts33180_7_2_4_2;
  namespace setup = req::ts33180_7_2_4_3;
  constexpr auto* late = "a second user answers too late";
  constexpr auto* shared = "caller and winner hold one PCK";
  return {
      {"at-most-one-connected",
       "The server keeps the answer of one invitee at most.",
       never,
       second_connected,
       has_late_answer,
       late,
       {clause::select, setup::step_11}},
      {"others-are-released",
       "No other invitee is left ringing or in the call, unless a message on its link is lost for good.",
       never,
       loser_left,
       has_late_answer,
       late,
       {overview::reject_others, setup::step_11}},
      {"every-party-ends",
       "Whatever is lost, each client and each leg at the server comes to an end.",
       ends,
       is_open,
       has_shared_key,
       shared,
       {clause::server_timers, clause::client_timers}},
      {"same-pck",
       "Once nothing is under way between them, caller and winner of an encrypted call hold the same PCK.",
       never,
       keys_differ,
       has_shared_key,
       shared,
       {setup::step_8_extract, setup::step_9}},
      {"pck-stays-with-the-two",
       "Neither the server nor another invitee ever holds a PCK that caller or winner uses.",
       never,
       key_known_to_other,
       has_shared_key,
       shared,
       {setup::step_11, clause::key_from_peer}},
      {"no-media-before-key",
       "In an encrypted call a client sends and plays media only under a PCK that it holds.",
       never,
       media_without_key,
       awaits_key,
       "one user is in the call while the other has no PCK",
       {setup::key_before_media}},
  };
}

Labels labels_of(const World& world) {
  Labels labels = world.wrong;
  const bool server_is_done = world.server == mcptt_server::State::ended;
  if (world.server != mcptt_server::State::idle && !server_is_done) labels |= is_open;
  for (std::size_t index = 0; index <= world.invitees; ++index) {
    const auto& link = world.links[index];
    const bool is_engaged = link.client != ClientState::idle && link.client != ClientState::ended;
    if (is_engaged || leg::is_open(link.client_leg) || leg::is_open(link.server_leg)) labels |= is_open;
    if (index == 0 || !(server_is_done || (world.connected != 0 && index != world.connected))) continue;
    if (is_engaged && link.is_quiet() && link.timed_out == 0) labels |= loser_left;
    if (!server_is_done && link.to_client.has(ack) && link.to_client.has(bye)) labels |= has_late_answer;
  }
  if (world.connected == 0 || world.twist == Twist::unencrypted) return labels;

  const auto& caller = world.links[0];
  const auto& winner = world.links[world.connected];
  if (winner.client != ClientState::active) return labels;
  if (caller.key.maker == 0 || winner.key.maker == 0) labels |= awaits_key;
  const auto is_settled = [](const Link& link) { return link.is_quiet() && !link.runs(client_key_timer); };
  if (caller.client == ClientState::active && is_settled(caller) && is_settled(winner))
    labels |= caller.key == winner.key && caller.key.maker != 0 ? has_shared_key : keys_differ;
  return labels;
}

class CallModel : public Model {
 public:
  CallModel(std::vector<World> starts, Description description)
      : starts_(std::move(starts)), description_(std::move(description)) {
    description_.actions = action_infos();
    description_.properties = properties();
    description_.assumptions.insert(
        description_.assumptions.end(),
        {"any message may be delayed, overtaken or lost for good; repeats are the transactions' concern",
         "users answer, hang up and talk at any time; timers fire in any order, and only they are fair",
         "cryptography is ideal: only its addressee opens a PCK, and nobody signs as another"});
  }

  [[nodiscard]] const Description& description() const override { return description_; }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    std::vector<std::string> all(starts_.size());
    for (std::size_t i = 0; i < all.size(); ++i) pack(starts_[i], all[i]);
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view state) const override {
    const auto world = unpack<World>(state);
    std::map<std::string, std::string> words{{"pck-maker", world.caller_keys != 0 ? "caller" : "answerer"},
                                             {"invitees", std::to_string(world.invitees)}};
    if (world.twist != Twist::none) words[boost::describe::enum_to_string(world.twist, "")];
    return words;
  }

  void enabled(std::string_view state, std::vector<Action>& actions) const override {
    enabled_in(unpack<World>(state), actions);
  }

  void apply(std::string& state, Action action, Log* log) const override {
    auto world = unpack<World>(state);
    apply_to(world, action, log);
    pack(world, state);
  }

  [[nodiscard]] Labels labels(std::string_view state) const override { return labels_of(unpack<World>(state)); }

 private:
  std::vector<World> starts_;
  Description description_;
};

}  // namespace

std::unique_ptr<Model> key_exchange_model(const Setup& /*setup*/) {
  std::vector<World> starts;
  for (const bool caller_keys : {false, true}) {
    // What is wrong with the request ends the call before the designs differ.
    const auto last = caller_keys ? Twist::no_keys : Twist::invitee_refuses;
    for (std::uint8_t twist = 0; twist <= static_cast<std::uint8_t>(last); ++twist)
      starts.push_back({caller_keys, static_cast<Twist>(twist), 1});
  }
  starts.push_back({0, Twist::none, 2});
  return std::make_unique<CallModel>(
      std::move(starts),
      Model::Description{
          .tables = {&mcptt_server::table(), &mcptt_client::table(), &pck::table(), &leg::table()},
          .assumptions = {"one call in either design, with one fault and one invitee, or none and two"}});
}

std::unique_ptr<Model> selection_model(const Setup& setup) {
  const auto invitees = static_cast<std::uint8_t>(setup.lean ? 1 : setup.value_of(invitees_bound));
  return std::make_unique<CallModel>(
      std::vector<World>{{setup.readings.takes(reading::pck_maker::caller), Twist::none, invitees}},
      Model::Description{.tables = {&leg::table()},
                         .readings = {"pck-maker"},
                         .bounds = {invitees_bound},
                         .assumptions = {"one encrypted call, in which every client has good keys"}});
}

}  // namespace mayday::machines::check
