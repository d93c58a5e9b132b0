#include "mayday/reference/base/timers.hpp"

#include <memory>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace mayday {
namespace {

class TimersTest : public testing::Test {
 protected:
  std::function<void()> note(const std::string& name) {
    return [this, name] { fired += name + "@" + std::to_string(timers.now().count()) + " "; };
  }

  Timers timers;
  Timer a{timers};
  Timer b{timers};
  std::string fired;
};

TEST_F(TimersTest, FireAtTheirDeadlinesAndNotBefore) {
  a.start(Time(30), note("a"));
  b.start(Time(10), note("b"));
  timers.advance(Time(9));
  EXPECT_EQ(fired, "");
  EXPECT_EQ(timers.deadline(), Time(10));
  timers.advance(Time(50));
  EXPECT_EQ(fired, "b@10 a@30 ");
  EXPECT_EQ(timers.now(), Time(50));
  EXPECT_FALSE(timers.deadline());
}

TEST_F(TimersTest, TiesGoInTheOrderOfStarting) {
  b.start(Time(5), note("b"));
  a.start(Time(5), note("a"));
  timers.advance(Time(5));
  EXPECT_EQ(fired, "b@5 a@5 ");
}

TEST_F(TimersTest, StartingAgainReplacesAndDestroyingStops) {
  a.start(Time(1), note("old"));
  a.start(Time(2), note("new"));
  Timer(timers).start(Time(1), note("destroyed"));
  timers.advance(Time(9));
  EXPECT_EQ(fired, "new@2 ");
}

TEST_F(TimersTest, ALateTickDoesNotMakeARestartedTimerDrift) {
  a.start(Time(10), [this] { a.start(Time(20), note("a")); });
  timers.advance(Time(100));
  EXPECT_EQ(fired, "a@30 ");
}

TEST_F(TimersTest, AnActionMayDestroyItsTimerAndStopOneThatIsDue) {
  auto own = std::make_unique<Timer>(timers);
  own->start(Time(1), [&, report = note("own")] {
    own.reset();
    b.stop();
    report();
  });
  b.start(Time(1), note("b"));
  timers.advance(Time(1));
  EXPECT_EQ(fired, "own@1 ");
}

RC_GTEST_PROP(ManyTimers, FireInTheOrderThatSortingGives, (const std::vector<std::array<std::uint8_t, 2>>& moves)) {
  Timers timers;
  std::map<int, Timer> running;
  std::map<int, std::pair<int, int>> due;
  std::vector<std::pair<int, int>> fired;
  for (int serial = 0; const auto& [which, delay] : moves) {
    auto& timer = running.try_emplace(which % 128, timers).first->second;
    const auto entry = due[which % 128] = {delay % 16, ++serial};
    timer.start(Time(entry.first), [&fired, entry] { fired.push_back(entry); });
    if (delay < 200) continue;
    timer.stop();
    due.erase(which % 128);
  }
  timers.advance(Time(16));
  std::vector<std::pair<int, int>> expected;
  for (const auto& [which, entry] : due) expected.push_back(entry);
  std::ranges::sort(expected);
  RC_ASSERT(fired == expected);
}

TEST_F(TimersTest, TheClockNeverGoesBack) {
  timers.advance(Time(10));
  timers.advance(Time(3));
  EXPECT_EQ(timers.now(), Time(10));
}

}  // namespace
}  // namespace mayday
