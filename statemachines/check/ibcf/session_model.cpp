#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/check/flag_model.hpp"
#include "mayday/statemachines/check/ibcf/models.hpp"
#include "mayday/statemachines/ibcf/session.hpp"

namespace mayday::machines::check {
namespace {

using session::Effect;
using session::Event;

enum class Flag : std::uint8_t { gateway, session_timer };
enum : Action { ring, accept_timed, accept_untimed, hang_up, release, expire, probe, acknowledge };
enum : Labels { wrongly_held = 1, not_released = 2, own_bye = 4, released = 8, expired = 16, ended = 32 };
enum Phase : std::uint8_t { idle, early, confirmed, over };

struct State {
  Facts<Flag> flags;
  std::uint8_t machine;
  std::uint8_t held;
  std::uint8_t timer_runs;
  // What an observer has seen.
  Phase phase;
  std::uint8_t interval_agreed;
  std::uint8_t labels;
  std::uint8_t to_be_released;
  std::uint8_t unused;  ///< In place of padding.
};

Model::Description describe() {
  using enum Property::Kind;
  return {{{"an INVITE rings"},
           {"it or a refresh is accepted with an interval"},
           {"it or a refresh is accepted without one"},
           {"the caller hangs up"},
           {"the IBCF is told to release the call"},
           {"the session expires", true, true},
           {"the caller sends a later request"},
           {"the caller acknowledges a 2xx that crossed the release"}},
          {{"held-while-alive",
            "A session is held exactly until it is hung up, released or expired, and its timer runs exactly while an "
            "interval is agreed.",
            never,
            wrongly_held,
            ended,
            "a session ends",
            {req::rfc4028_8_2::expiration, req::rfc4028_8_3::forget}},
           {"release-tells-both-ends",
            "A gateway that is told to release an answered session sends a BYE to each end.",
            never,
            not_released,
            released,
            "one is released",
            {req::ts24229_5_10_3_2::step_2}},
           {"no-other-bye",
            "The IBCF sends no BYE of its own otherwise, as at expiry.",
            never,
            own_bye,
            expired,
            "a session expires",
            {req::rfc4028_8_3::no_bye}}},
          {&session::table()},
          {},
          {},
          {"one dialog, in which each request is answered before the next is sent"}};
}

class SessionModel : public FlagModel<Flag, State> {
 public:
  SessionModel() : FlagModel({"gateway", "session_timer"}, describe()) {}

 private:
  [[nodiscard]] bool is_configuration(Facts<Flag> /*flags*/) const override { return true; }

  [[nodiscard]] bool is_enabled(const State& state, Action action) const override {
    if (action == expire) return state.timer_runs != 0;
    if (action == acknowledge) return state.phase == confirmed && state.to_be_released != 0;
    if (state.to_be_released != 0 && state.phase != over &&
        (action == release || (state.phase == confirmed && action <= accept_untimed)))
      return false;
    if (action == ring || action == probe) return (action == ring) == (state.phase == idle);
    return state.phase == confirmed || state.phase == early;
  }

  static void exchange(const State& state, Log* log, const std::string& request, const std::string& response) {
    const auto timed = word_if(state.flags.has(Flag::session_timer) && request.starts_with("INVITE"), "interval");
    note(log, "caller", "ibcf", request);
    if (state.held == 0) {
      note(log, "ibcf", "caller", "481 INFO");
      return;
    }
    note(log, "ibcf", "i-cscf-1", request + timed);
    relay(log, response);
  }

  static void relay(Log* log, const std::string& response) {
    note(log, "i-cscf-1", "ibcf", response);
    note(log, "ibcf", "caller", response);
  }

  void take(State& state, Action action, Log* log) const override {
    if (action == ring) {
      state.phase = early;
      state.held = 1;
      exchange(state, log, "INVITE", "180 INVITE");
    } else if (action == probe) {
      exchange(state, log, "INFO in-dialog", "200 INFO");
    } else if (action == hang_up) {
      exchange(state, log, "BYE in-dialog", "200 BYE");
      end(state, Event::hung_up, log);
    } else if (action == acknowledge) {
      note(log, "caller", "ibcf", "ACK in-dialog");
      note(log, "ibcf", "i-cscf-1", "ACK in-dialog");
      end(state, Event::acknowledged, log);
    } else if (action == release && state.phase == early) {
      note(log, "", "ibcf", "release");
      state.to_be_released = state.flags.has(Flag::gateway) ? 1 : 0;
      if (state.to_be_released != 0) note(log, "ibcf", "i-cscf-1", "CANCEL");
      run(state, Event::release, log);
    } else if (action == release || action == expire) {
      note(log, "", "ibcf", action == release ? "release" : "the session expires");
      if (action == expire) state.timer_runs = 0;
      end(state, action == release ? Event::release : Event::expired, log);
    } else {
      const auto response = "200 INVITE" + word_if(action == accept_timed, "interval");
      state.phase == early ? relay(log, response) : exchange(state, log, "INVITE in-dialog", response);
      state.phase = confirmed;
      state.interval_agreed =
          action == accept_timed && state.flags.has(Flag::session_timer) && state.to_be_released == 0 ? 1 : 0;
      run(state, Event::accepted, log);
    }
  }

  static void end(State& state, Event event, Log* log) {
    const bool is_release = (event == Event::release && state.flags.has(Flag::gateway)) || event == Event::acknowledged;
    if (run(state, event, log) != is_release) state.labels |= is_release ? not_released : own_bye;
    if (event == Event::release && !is_release) return;
    state.phase = over;
    state.interval_agreed = 0;
    state.labels |= ended | (is_release ? released : event == Event::expired ? Labels{expired} : 0);
  }

  /// Returns whether the IBCF sent BYEs.
  static bool run(State& state, Event event, Log* log) {
    const auto facts = Facts<session::Fact>()
                           .set(session::Fact::interval, state.interval_agreed != 0)
                           .set(session::Fact::released, state.to_be_released != 0)
                           .set(session::Fact::gateway, state.flags.has(Flag::gateway));
    bool sent = false;
    for (const auto effect : fire<session::Session>(session::table(), state.machine, event, facts)) {
      switch (effect) {
        case Effect::start_timer:
          state.timer_runs = 1;
          if (log != nullptr) log->timers_started.push_back({expire, Time(90'000)});
          break;
        case Effect::stop_timer: state.timer_runs = 0; break;
        case Effect::send_byes:
          sent = true;
          for (const auto* const party : {"i-cscf-1", "caller"}) note(log, "ibcf", party, "BYE in-dialog");
          break;
        case Effect::forget: state.held = state.timer_runs = 0; break;
      }
    }
    return sent;
  }

  [[nodiscard]] Labels labels_of(const State& state) const override {
    const bool alive = state.phase == early || state.phase == confirmed;
    return state.labels |
           ((state.held != 0) != alive || state.timer_runs != state.interval_agreed ? Labels{wrongly_held} : 0);
  }
};

}  // namespace

std::unique_ptr<Model> ibcf_session_model(const Setup& /*setup*/) { return std::make_unique<SessionModel>(); }

}  // namespace mayday::machines::check
