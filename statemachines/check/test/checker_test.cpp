// The explorer and the judges, on graphs small enough to judge by other means.

#include "mayday/statemachines/check/checker.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/statemachines/check/fair_cycle.hpp"

namespace mayday::machines::check {
namespace {

constexpr int disabled = -1;
constexpr Labels marked = 1;

/// States are numbers, 0 the initial one, and next[state][action] is where an action leads.
class Toy : public Model {
 public:
  Toy(std::vector<std::vector<int>> successors, const std::vector<bool>& fair, std::vector<bool> is_marked)
      : next(std::move(successors)), marks(std::move(is_marked)) {
    for (const bool one : fair) description_.actions.push_back({"", one});
  }

  [[nodiscard]] const Description& description() const override { return description_; }
  [[nodiscard]] std::vector<std::string> initial_states() const override { return {std::string(1, 0)}; }
  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view /*state*/) const override {
    return {};
  }
  void enabled(std::string_view state, std::vector<Action>& actions) const override {
    for (std::size_t action = 0; action < description_.actions.size(); ++action) {
      if (next[state[0]][action] != disabled) actions.push_back(static_cast<Action>(action));
    }
  }
  void apply(std::string& state, Action action, Log* /*log*/) const override {
    state[0] = static_cast<char>(next[state[0]][action]);
  }
  [[nodiscard]] Labels labels(std::string_view state) const override { return marks[state[0]] ? marked : 0; }

  [[nodiscard]] Judgement judged(Property::Kind kind, const Caps& caps = {}, Labels witness = marked) const {
    static Property property;
    property = {"", "", kind, marked, witness};
    return judge(explore(*this, caps), property, description_.actions);
  }

  std::vector<std::vector<int>> next;
  std::vector<bool> marks;

 private:
  Description description_;
};

using enum Property::Kind;

TEST(Checker, GivesTheShortestWayToABadState) {
  const Toy toy({{1, 2}, {2, disabled}, {disabled, 3}, {disabled, disabled}}, {false, false},
                {false, false, false, true});
  EXPECT_EQ(toy.judged(never).counterexample->actions, (std::vector<Action>{1, 1}));
}

TEST(Checker, APropertyWithoutItsWitnessIsVacuous) {
  EXPECT_EQ(Toy({{0}}, {true}, {false}).judged(never).verdict, Verdict::vacuous);
}

TEST(Checker, ALoopThatStarvesAFairActionDoesNotCount) {
  const std::vector<std::vector<int>> retry_or_give_up{{0, 1}, {disabled, disabled}};
  EXPECT_EQ(Toy(retry_or_give_up, {true, true}, {true, false}).judged(ends).verdict, Verdict::holds);
  EXPECT_EQ(Toy(retry_or_give_up, {true, false}, {true, false}).judged(ends).verdict, Verdict::violated);
}

TEST(Checker, FairnessIsWeak) {
  // The way out is open only every other step, so it is never enabled for good.
  const Toy toy({{1, 2}, {0, disabled}, {disabled, disabled}}, {true, true}, {true, true, false});
  const auto path = toy.judged(ends).counterexample.value();
  EXPECT_EQ(path.actions, (std::vector<Action>{0, 0}));
  EXPECT_EQ(path.loop_start, 0U);
}

TEST(Checker, AStateThatOnlyGoodwillCanLeaveIsStuck) {
  EXPECT_EQ(Toy({{1}, {disabled}}, {false}, {true, false}).judged(not_stuck).verdict, Verdict::violated);
  EXPECT_EQ(Toy({{1}, {disabled}}, {true}, {true, false}).judged(not_stuck).verdict, Verdict::holds);
}

TEST(Checker, ACapLeavesWhatWasNotRefutedUndecided) {
  const Toy toy({{1}, {2}, {3}, {disabled}}, {true}, {true, true, true, false});
  EXPECT_EQ(toy.judged(ends).verdict, Verdict::holds);
  for (const auto& caps : {Caps{.states = 2}, Caps{.memory_bytes = 1}}) {
    EXPECT_EQ(toy.judged(ends, caps).verdict, Verdict::not_decided);
    EXPECT_EQ(toy.judged(not_stuck, caps).verdict, Verdict::not_decided);
    EXPECT_EQ(toy.judged(never, caps).verdict, Verdict::violated);
  }
}

constexpr int states = 6;
constexpr int actions = 3;

bool has(unsigned set, int state) { return state != disabled && ((set >> state) & 1U) != 0; }

unsigned reachable(const Toy& toy, int from, unsigned within) {
  unsigned found = 1U << from;
  for (int round = 0; round < states; ++round) {
    for (int state = 0; state < states; ++state) {
      for (const int to : toy.next[state]) found |= has(found, state) && has(within, to) ? 1U << to : 0;
    }
  }
  return found;
}

/// By the definition: a set of marked states that one can go round in while being fair to every action.
bool can_stay_in(const Toy& toy, unsigned set) {
  for (int state = 0; state < states; ++state) {
    if (has(set, state) && (!toy.marks[state] || reachable(toy, state, set) != set)) return false;
  }
  for (int action = 0; action < actions; ++action) {
    bool excused = !toy.description().actions[action].fair;
    for (int state = 0; state < states; ++state) {
      excused =
          excused || (has(set, state) && (toy.next[state][action] == disabled || has(set, toy.next[state][action])));
    }
    if (!excused) return false;
  }
  return (reachable(toy, 0, ~0U) & set) != 0;
}

RC_GTEST_PROP(Checker, FindsAFairCycleExactlyWhenTryingEverySetDoes, ()) {
  using rc::gen::container;
  const auto successor = rc::gen::resize(rc::kNominalSize, rc::gen::inRange(disabled, states));
  const auto mostly = rc::gen::weightedElement<bool>({{3, true}, {1, false}});
  const Toy toy(*container<std::vector<std::vector<int>>>(states, container<std::vector<int>>(actions, successor)),
                *container<std::vector<bool>>(actions, mostly),
                *container<std::vector<bool>>(states, rc::gen::arbitrary<bool>()));
  bool expected = false;
  for (unsigned set = 1; set < 1U << states; ++set) expected = expected || can_stay_in(toy, set);

  const auto path = find_fair_cycle(explore(toy), marked, toy.description().actions);
  RC_ASSERT(path.has_value() == expected);
  if (!path) return;
  std::vector<int> visited{0};
  for (const auto action : path->actions) {
    visited.push_back(toy.next[visited.back()][action]);
    RC_ASSERT(visited.back() != disabled);
  }
  const auto start = static_cast<std::ptrdiff_t>(path->loop_start.value());
  RC_ASSERT(visited[start] == visited.back());
  RC_ASSERT(std::all_of(visited.begin() + start, visited.end(), [&](int state) { return toy.marks[state]; }));
  for (int action = 0; action < actions; ++action) {
    const bool taken = std::count(path->actions.begin() + start, path->actions.end(), action) > 0;
    const bool ever_disabled = std::any_of(visited.begin() + start, visited.end(),
                                           [&](int state) { return toy.next[state][action] == disabled; });
    RC_ASSERT(taken || ever_disabled || !toy.description().actions[action].fair);
  }
}

}  // namespace
}  // namespace mayday::machines::check
