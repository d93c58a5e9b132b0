#include "mayday/reference/base/timers.hpp"

namespace mayday {

std::optional<Time> Timers::deadline() const {
  if (pending_.empty()) return std::nullopt;
  return pending_.begin()->first.first;
}

void Timers::advance(Time now) {
  while (!pending_.empty() && pending_.begin()->first.first <= now) {
    // Taken out first: the action may destroy or restart its own timer.
    const auto due = pending_.extract(pending_.begin());
    now_ = due.key().first;
    due.mapped()();
  }
  now_ = std::max(now_, now);
}

void Timer::start(Time delay, std::function<void()> action) {
  stop();
  key_ = {timers_.now_ + delay, timers_.started_++};
  timers_.pending_.emplace(*key_, std::move(action));
}

void Timer::stop() {
  if (key_) timers_.pending_.erase(*key_);
  key_.reset();
}

}  // namespace mayday
