#pragma once

#include <functional>
#include <map>

#include "mayday/reference/base/role.hpp"

namespace mayday {

/// A role's clock and pending timers. It must outlive them.
class Timers {
 public:
  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] std::optional<Time> deadline() const;
  /// Fires, in order, the timers due by `now`; each sees its own deadline as the time.
  void advance(Time now);

 private:
  friend class Timer;
  using Key = std::pair<Time, std::uint64_t>;

  Time now_{0};
  std::uint64_t started_ = 0;
  std::map<Key, std::function<void()>> pending_;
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
  Timers& timers_;
  std::optional<Timers::Key> key_;
};

}  // namespace mayday
