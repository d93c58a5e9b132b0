#pragma once

#include <source_location>
#include <utility>

#include "mayday/statemachines/table.hpp"

namespace mayday::machines {

/// Sees every row and procedure step that runs on its thread, and may overrule them. This is the only way in which
/// tracing and mutation reach the reference; without a probe, the tables and steps run as written.
class Probe {
 public:
  /// Puts a probe in place for as long as it lives.
  class Scope {
   public:
    explicit Scope(Probe* probe) : previous_(std::exchange(current_, probe)) {}
    ~Scope() { current_ = previous_; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Probe* previous_;
  };

  virtual ~Probe() = default;
  static Probe* current() { return current_; }

  /// Returns whether the row may fire.
  virtual bool guard(const Transition& /*row*/, bool holds) { return holds; }
  /// Returns the state to enter.
  virtual std::uint8_t taken(const Table& /*table*/, const Transition& /*row*/, std::uint8_t to) { return to; }
  virtual void unhandled(const Table& /*table*/, std::uint8_t /*state*/, std::uint8_t /*event*/) {}
  /// Returns whether the step is to run.
  virtual bool step(spec::Req /*requirement*/, const std::source_location& /*where*/) { return true; }

 private:
  static inline thread_local Probe* current_ = nullptr;
};

/// Marks the code that it guards as carrying out a requirement: `if (due && step(req)) do_it();`. Put it after the
/// other conditions, so that it counts as reached only when it has something to do.
inline bool step(spec::Req requirement, const std::source_location& where = std::source_location::current()) {
  Probe* const probe = Probe::current();
  return probe == nullptr || probe->step(requirement, where);
}

}  // namespace mayday::machines
