#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/relay/models.hpp"
#include "mayday/statemachines/relay/registrant.hpp"

namespace mayday::machines::check {
namespace {

using registrant::Effect;
using registrant::Event;
using registrant::Fact;

enum class Flag : std::uint8_t {};
enum : Action { start, fresh, stale, forged, accept, refuse, solicit };
enum : Labels { trusts_too_much = 1, answers_wrongly = 2, not_registered = 4, is_registered = 8, misled = 16 };
enum Waiting : std::uint8_t { for_nothing, for_challenge, for_verdict };

struct State {
  Facts<Flag> flags;
  std::uint8_t machine;
  std::uint8_t registered;
  // What an observer has seen.
  Waiting waiting;
  std::uint8_t labels;
};

Model::Description describe() {
  using enum Property::Kind;
  namespace clause = req::ts23779_5_3_1_2_2;
  return {{{"a registration is due"},
           {"a fresh challenge comes"},
           {"a stale one comes"},
           {"a forged one comes"},
           {"a 200 comes"},
           {"a 403 comes"},
           {"a UE solicits"}},
          {{"mutual-authentication",
            "A 200 registers the user only if it follows the answer to an authentic, fresh challenge.",
            never,
            trusts_too_much,
            is_registered,
            "the user is registered",
            {clause::step_6_network}},
           {"answers-only-fresh",
            "RES is given for no challenge that is forged or stale.",
            never,
            answers_wrongly,
            misled,
            "such a challenge comes",
            {clause::step_6_network, clause::step_6_resynchronise}},
           {"accepted-is-registered",
            "A 200 to such an answer does register the user.",
            never,
            not_registered,
            is_registered,
            "the user is registered",
            {clause::step_6_answer}}},
          {&registrant::table()},
          {},
          {},
          {"no response is the same event as a 403", "an AUTN cannot be forged"}};
}

class RegistrantModel : public FlagModel<Flag, State> {
 public:
  RegistrantModel() : FlagModel({}, describe()) {}

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> /*flags*/) const override { return true; }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    return action == start || action == solicit || state.waiting != for_nothing;
  }

  void take(State& state, Action action, Log* log) const override {
    state.labels = action == stale || action == forged ? Labels{misled} : 0;
    if (action == solicit) {
      note(log, "ue-1", "relay", "solicit");
      if (state.registered != 0) note(log, "relay", "ue-1", "announce");
      return;
    }
    constexpr std::array inputs{"register",     "401 REGISTER fresh", "401 REGISTER stale", "401 REGISTER forged",
                                "200 REGISTER", "403 REGISTER"};
    note(log, action == start ? "" : "server", "relay", inputs.at(action));
    const bool is_earned = action == accept && state.waiting == for_verdict;
    if (action != start) state.waiting = for_nothing;
    const auto event = action == start    ? Event::start
                       : action == accept ? Event::accepted
                       : action == refuse ? Event::failed
                                          : Event::challenge;
    const auto facts =
        Facts<Fact>().set(Fact::authentic, action == fresh || action == stale).set(Fact::fresh, action == fresh);
    for (const auto effect : fire<registrant::Registrant>(registrant::table(), state.machine, event, facts)) {
      if (effect == Effect::succeed || effect == Effect::give_up) {
        state.registered = effect == Effect::succeed ? 1 : 0;
        if (effect == Effect::succeed && !is_earned) state.labels |= trusts_too_much;
        continue;
      }
      const bool answers = effect == Effect::send_answer;
      note(log, "relay", "server",
           answers                       ? "REGISTER answer"
           : effect == Effect::send_auts ? "REGISTER auts"
                                         : "REGISTER");
      state.waiting = answers && action == fresh ? for_verdict : for_challenge;
      if (answers && action != fresh) state.labels |= answers_wrongly;
    }
    if (is_earned && state.registered == 0) state.labels |= not_registered;
  }

  [[nodiscard]] Labels labels_of(const State& state) const override {
    return state.labels | (state.registered != 0 ? Labels{is_registered} : 0);
  }
};

}  // namespace

std::unique_ptr<Model> registrant_model(const Setup& /*setup*/) { return std::make_unique<RegistrantModel>(); }

}  // namespace mayday::machines::check
