#include "mayday/reference/base/timers.hpp"

#include <utility>

namespace mayday {

std::optional<Time> Timers::deadline() const {
  if (heap_.empty()) return std::nullopt;
  return heap_.front().due.first;
}

void Timers::advance(Time now) {
  while (!heap_.empty() && heap_.front().due.first <= now) {
    now_ = heap_.front().due.first;
    // Taken out first: the action may destroy or restart its own timer.
    const auto action = std::exchange(heap_.front().timer->action_, nullptr);
    remove(0);
    action();
  }
  now_ = std::max(now_, now);
}

void Timers::add(Timer& timer, Time delay) {
  heap_.emplace_back();
  settle(heap_.size() - 1, {{now_ + delay, started_++}, &timer});
}

void Timers::remove(std::size_t place) {
  heap_[place].timer->place_ = Timer::stopped;
  const auto last = heap_.back();
  heap_.pop_back();
  if (place < heap_.size()) settle(place, last);
  if (heap_.capacity() > 1024 && heap_.size() < heap_.capacity() / 4) heap_.shrink_to_fit();
}

void Timers::settle(std::size_t place, Entry entry) {
  const auto fill_from = [&](std::size_t other) {
    heap_[place] = heap_[other];
    heap_[place].timer->place_ = place;
    place = other;
  };
  // Each step touches a timer that is unlikely to be in the cache, so the heap is wide and shallow.
  constexpr std::size_t width = 8;
  while (place > 0 && entry.due < heap_[(place - 1) / width].due) fill_from((place - 1) / width);
  for (auto first = width * place + 1; first < heap_.size(); first = width * place + 1) {
    auto child = first;
    for (auto other = first + 1; other < std::min(first + width, heap_.size()); ++other) {
      if (heap_[other].due < heap_[child].due) child = other;
    }
    if (entry.due < heap_[child].due) break;
    fill_from(child);
  }
  heap_[place] = entry;
  entry.timer->place_ = place;
}

void Timer::start(Time delay, std::function<void()> action) {
  if (place_ != stopped) timers_.remove(place_);
  timers_.add(*this, delay);
  action_.swap(action);
}

void Timer::stop() {
  if (place_ == stopped) return;
  timers_.remove(place_);
  // What the action holds may own this timer, so it goes last.
  std::exchange(action_, nullptr);
}

}  // namespace mayday
