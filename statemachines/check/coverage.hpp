#pragma once

#include <set>
#include <tuple>
#include <unordered_set>

#include "mayday/statemachines/probe.hpp"

namespace mayday::machines::check {

/// Notes the rows that are taken and the events that no row takes, for as long as it lives. A probe that was already in
/// place keeps its say.
class Coverage : public Probe {
 public:
  using Pair = std::tuple<const Table*, std::uint8_t, std::uint8_t>;

  std::unordered_set<const Transition*> rows;
  std::set<Pair> unhandled_pairs;

  bool guard(const Transition& row, bool holds) override {
    return inner_ != nullptr ? inner_->guard(row, holds) : holds;
  }
  std::uint8_t taken(const Table& table, const Transition& row, std::uint8_t to) override {
    rows.insert(&row);
    return inner_ != nullptr ? inner_->taken(table, row, to) : to;
  }
  void unhandled(const Table& table, std::uint8_t state, std::uint8_t event) override {
    unhandled_pairs.insert({&table, state, event});
  }

 private:
  Probe* inner_ = Probe::current();
  Scope scope_{this};
};

}  // namespace mayday::machines::check
