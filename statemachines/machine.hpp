#pragma once

#include <array>
#include <span>

#include <boost/describe/enum.hpp>

#include "mayday/statemachines/table.hpp"

namespace mayday::machines {

/// The facts that hold when an event arrives.
template <class Fact>
class Facts {
 public:
  constexpr Facts() = default;
  constexpr explicit Facts(std::uint32_t bits) : bits_(bits) {}

  constexpr Facts& set(Fact fact, bool holds = true) {
    const auto bit = 1U << static_cast<unsigned>(fact);
    bits_ = holds ? bits_ | bit : bits_ & ~bit;
    return *this;
  }
  [[nodiscard]] constexpr bool has(Fact fact) const { return ((bits_ >> static_cast<unsigned>(fact)) & 1U) != 0; }
  [[nodiscard]] constexpr std::uint32_t bits() const { return bits_; }
  bool operator==(const Facts&) const = default;

 private:
  std::uint32_t bits_ = 0;
};

/// What a machine asks for, in order.
template <class Effect>
class Effects {
 public:
  void push_back(Effect effect) { items_.at(size_++) = effect; }
  [[nodiscard]] const Effect* begin() const { return items_.data(); }
  [[nodiscard]] const Effect* end() const { return items_.data() + size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

 private:
  std::array<Effect, 8> items_{};
  std::size_t size_ = 0;
};

/// A running machine: a table and the state it is in, starting at the first. It is a plain value, so a role can keep
/// one for each transaction and an explorer can copy it.
template <class State, class Event, class Fact, class Effect>
class Machine {
 public:
  explicit Machine(const Table& table, State state = {}) : table_(&table), state_(static_cast<std::uint8_t>(state)) {}

  Effects<Effect> fire(Event event, Facts<Fact> facts = {}) {
    Effects<Effect> effects;
    for (const auto effect : table_->fire(state_, static_cast<std::uint8_t>(event), facts.bits())) {
      effects.push_back(static_cast<Effect>(effect));
    }
    return effects;
  }

  [[nodiscard]] State state() const { return static_cast<State>(state_); }
  [[nodiscard]] const Table& table() const { return *table_; }

 private:
  const Table* table_;
  std::uint8_t state_;
};

}  // namespace mayday::machines
