#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mayday/reference/base/role.hpp"

namespace mayday {

class Timer;

/// A role's clock and pending timers. It must outlive them.
class Timers {
 public:
  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] std::optional<Time> deadline() const;
  /// Fires, in order, the timers due by `now`; each sees its own deadline as the time.
  void advance(Time now);

 private:
  friend class Timer;
  struct Entry {
    std::pair<Time, std::uint64_t> due;  ///< Ties go in the order of starting.
    Timer* timer;
  };

  void add(Timer& timer, Time delay);
  void remove(std::size_t place);
  /// Puts `entry` into the heap, starting from a place that is free.
  void settle(std::size_t place, Entry entry);

  Time now_{0};
  std::uint64_t started_ = 0;
  std::vector<Entry> heap_;  ///< The earliest first. Each timer knows its place, so stopping one takes no search.
};

/// One timer. Starting it again replaces it, and destroying it stops it.
class Timer {
 public:
  explicit Timer(Timers& timers) : timers_(timers) {}
  ~Timer() { stop(); }
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;

  void start(Time delay, std::function<void()> action);
  void stop();

 private:
  friend class Timers;
  static constexpr std::size_t stopped = SIZE_MAX;

  Timers& timers_;
  std::size_t place_ = stopped;
  std::function<void()> action_;
};

}  // namespace mayday
