#pragma once

#include "mayday/statemachines/check/graph.hpp"

namespace mayday::machines::check {

/// One action of a run, and what it did.
struct Happening {
  Action action;
  Time at;
  Log log;
  std::vector<const Transition*> rows;
};

/// Takes the actions of a path as they stand, without a clock.
std::vector<Happening> retrace(const Model& model, const Path& path);

/// A run of a model in which the timers have their default durations, and so fire in the order that a real role's
/// would. The explorer lets them fire in any order, so each such run is one of those it has seen.
class TimedRun {
 public:
  TimedRun(const Model& model, std::size_t initial);

  /// Follows a path as closely as time allows, going round a loop `laps` times.
  static TimedRun along(const Model& model, const Path& path, int laps = 2);

  /// The enabled actions that are no timers.
  [[nodiscard]] std::vector<Action> inputs() const;
  void give(Action input);
  /// Lets time pass until the next deadline, if there is one by `limit`.
  bool fire_next_timers(Time limit = Time::max());

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const std::string& first_state() const { return first_state_; }
  [[nodiscard]] const std::string& state() const { return state_; }
  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] const std::vector<Happening>& history() const { return history_; }

 private:
  using Deadline = std::pair<Time, std::uint64_t>;
  [[nodiscard]] std::map<Deadline, Action> running() const;

  const Model* model_;
  std::string first_state_;
  std::string state_;
  Time now_{0};
  std::uint64_t started_ = 0;
  std::map<Action, Deadline> deadlines_;
  std::map<Action, Time> durations_;
  std::vector<Happening> history_;
};

}  // namespace mayday::machines::check
