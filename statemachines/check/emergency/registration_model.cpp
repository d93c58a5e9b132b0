#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/check/emergency/models.hpp"
#include "mayday/statemachines/emergency/registration.hpp"

namespace mayday::machines::check {
namespace {

using registration::Effect;
using registration::Event;

constexpr Time lifetime{600'000};

enum : Action { register_contact, deregister, expire, try_ordinary_request };

enum : Labels {
  bound_as_emergency = 1,
  wrong_subscriptions = 2,
  outlives_registration = 4,
  has_ended = 8,
};

struct State {
  std::uint8_t sos;
  std::uint8_t machine;
  std::uint8_t stored;
  std::uint8_t timer_runs;
  // What an observer has seen.
  std::uint8_t registered;
  std::uint8_t ever_registered;
  std::uint8_t subscriptions;  ///< Since the registration began; 2 stands for more.
};

class RegistrationModel : public Model {
 public:
  [[nodiscard]] const Description& description() const override {
    using enum Property::Kind;
    static const Description description{
        {{"a REGISTER is accepted"},
         {"the contact is deregistered"},
         {"the registration expires", true, true},
         {"the UE tries an ordinary request"}},
        {{"subscribes-once-unless-emergency",
          "An ordinary registration has one reg event subscription, and an emergency one has none.",
          never,
          wrong_subscriptions,
          bound_as_emergency,
          "there is an emergency registration",
          {req::ts24229_5_2_10_1::no_subscription, req::ts24229_5_2_3::subscribe}},
         {"binding-ends-with-registration",
          "No binding is kept once its registration has ended or expired.",
          never,
          outlives_registration,
          has_ended,
          "a registration ends",
          {req::ts24229_5_2_2::binding_ends}}},
        {&registration::table()},
        {},
        {},
        {"one contact on one flow, registered and deregistered any number of times",
         "the P-CSCF sees each REGISTER with its 200; lost messages are the transactions' concern"}};
    return description;
  }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    std::vector<std::string> all(2);
    pack(State{.sos = 0}, all[0]);
    pack(State{.sos = 1}, all[1]);
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view bytes) const override {
    return {{"contact", unpack<State>(bytes).sos != 0 ? "sos" : "ordinary"}};
  }

  void enabled(std::string_view bytes, std::vector<Action>& actions) const override {
    actions.insert(actions.end(), {register_contact, deregister, try_ordinary_request});
    if (unpack<State>(bytes).timer_runs != 0) actions.push_back(expire);
  }

  void apply(std::string& bytes, Action action, Log* log) const override {
    auto state = unpack<State>(bytes);
    Log unused;
    auto& record = log != nullptr ? *log : unused;
    record.input = {action == expire ? "" : "ue", "pcscf",
                    std::array{"REGISTER", "REGISTER, Expires: 0", "expiry", "MESSAGE"}.at(action)};
    if (action == try_ordinary_request) {
      const bool allowed = state.stored != 0 && state.sos == 0;
      record.outputs.push_back({"pcscf", allowed ? "s-cscf" : "ue", allowed ? "MESSAGE" : "403 MESSAGE"});
      return;
    }
    state.registered = action == register_contact ? 1 : 0;
    state.ever_registered |= state.registered;
    if (state.registered == 0) state.subscriptions = 0;
    if (action == expire) state.timer_runs = 0;
    // Without a binding there is no machine to tell of an ending.
    if (action == register_contact || state.stored != 0) {
      fire(state, std::array{Event::accepted, Event::removed, Event::expired}.at(action), record);
    }
    pack(state, bytes);
  }

  [[nodiscard]] Labels labels(std::string_view bytes) const override {
    const auto state = unpack<State>(bytes);
    Labels labels = 0;
    if (state.registered != 0) {
      if (state.sos != 0) labels |= bound_as_emergency;
      if (state.subscriptions != (state.sos != 0 ? 0 : 1)) labels |= wrong_subscriptions;
    } else {
      if (state.ever_registered != 0) labels |= has_ended;
      if (state.stored != 0) labels |= outlives_registration;
    }
    return labels;
  }

 private:
  static void fire(State& state, Event event, Log& log) {
    registration::Binding binding(registration::table(), static_cast<registration::State>(state.machine));
    const auto effects = binding.fire(event, Facts<registration::Fact>().set(registration::Fact::sos, state.sos != 0));
    state.machine = static_cast<std::uint8_t>(binding.state());
    for (const auto effect : effects) {
      switch (effect) {
        case Effect::store:
          state.stored = state.timer_runs = 1;
          log.timers_started.push_back({expire, lifetime});
          break;
        case Effect::subscribe:
          state.subscriptions = state.subscriptions == 0 ? 1 : 2;
          log.outputs.push_back({"pcscf", "s-cscf", "SUBSCRIBE"});
          break;
        case Effect::forget: state.machine = state.stored = state.timer_runs = 0; break;
      }
    }
  }
};

}  // namespace

std::unique_ptr<Model> registration_model(const Setup& /*setup*/) { return std::make_unique<RegistrationModel>(); }

}  // namespace mayday::machines::check
