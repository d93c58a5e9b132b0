#include "mayday/statemachines/check/timed_run.hpp"

#include <algorithm>

#include "mayday/statemachines/check/coverage.hpp"

namespace mayday::machines::check {
namespace {

/// Keeps the rows in the order in which they are taken.
struct RowList : Coverage {
  std::uint8_t taken(const Table& table, const Transition& row, std::uint8_t to) override {
    in_order.push_back(&row);
    return Coverage::taken(table, row, to);
  }
  std::vector<const Transition*> in_order;
};

Happening take(const Model& model, std::string& state, Action action, Time at) {
  Happening happening{action, at};
  RowList rows;
  model.apply(state, action, &happening.log);
  happening.rows = std::move(rows.in_order);
  return happening;
}

}  // namespace

std::vector<Happening> retrace(const Model& model, const Path& path) {
  auto state = model.initial_states().at(path.initial);
  std::vector<Happening> history;
  history.reserve(path.actions.size());
  for (const auto action : path.actions) history.push_back(take(model, state, action, Time(0)));
  return history;
}

TimedRun::TimedRun(const Model& model, std::size_t initial)
    : model_(&model), first_state_(model.initial_states().at(initial)), state_(first_state_) {}

TimedRun TimedRun::along(const Model& model, const Path& path, int laps) {
  auto actions = path.actions;
  for (int lap = 1; path.loop_start && lap < laps; ++lap) {
    actions.insert(actions.end(), path.actions.begin() + static_cast<std::ptrdiff_t>(*path.loop_start),
                   path.actions.end());
  }
  TimedRun run(model, path.initial);
  for (const auto action : actions) {
    if (std::ranges::count(run.inputs(), action) > 0) run.give(action);
    for (const auto& [deadline, timer] : run.running()) {
      while (timer == action && run.fire_next_timers(deadline.first)) {
      }
    }
  }
  return run;
}

std::vector<Action> TimedRun::inputs() const {
  std::vector<Action> actions;
  model_->enabled(state_, actions);
  std::erase_if(actions, [&](Action action) { return model_->description().actions[action].timer; });
  return actions;
}

void TimedRun::give(Action input) {
  for (const auto& start : history_.emplace_back(take(*model_, state_, input, now_)).log.timers_started) {
    auto& duration = durations_[start.timer];
    duration = start.doubles ? std::min(2 * duration, start.duration) : start.duration;
    deadlines_[start.timer] = {now_ + duration, started_++};
  }
}

bool TimedRun::fire_next_timers(Time limit) {
  auto timers = running();
  if (timers.empty() || timers.begin()->first.first > limit) return false;
  now_ = std::max(now_, timers.begin()->first.first);
  for (; !timers.empty() && timers.begin()->first.first <= now_; timers = running()) give(timers.begin()->second);
  return true;
}

std::map<TimedRun::Deadline, Action> TimedRun::running() const {
  std::vector<Action> actions;
  model_->enabled(state_, actions);
  std::map<Deadline, Action> timers;
  for (const auto action : actions) {
    if (model_->description().actions[action].timer) timers.emplace(deadlines_.at(action), action);
  }
  return timers;
}

}  // namespace mayday::machines::check
