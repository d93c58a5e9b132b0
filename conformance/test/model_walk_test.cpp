// Random runs of the models, replayed on the real role: it has to send what the model sends, when the model does.

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/conformance/mutation/observation.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/conformance/vectors/suite.hpp"
#include "mayday/statemachines/check/checker.hpp"

namespace mayday::conformance {
namespace {

using namespace machines;

const Suite& suite() {
  static const auto shipped = load_suite(shipped_vectors());
  return *shipped;
}

std::size_t below(std::size_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, bound));
}

// Most configurations end with the first action, so those that get as far as a next hop are drawn more often.
check::TimedRun start(const check::Model& model) {
  const auto count = model.initial_states().size();
  for (int tries = 0;; ++tries) {
    check::TimedRun run(model, below(count));
    run.give(run.inputs().front());
    const auto& outputs = run.history().back().log.outputs;
    if (tries == 8 || std::ranges::any_of(outputs, [](auto& output) { return output.to != "ue"; })) return run;
  }
}

void replay_a_walk(const ListedModel& listed) {
  const auto choices = check::combinations(listed.make({})->description().readings);
  const auto& readings = choices[below(choices.size())];
  const auto model = listed.make({readings});
  auto run = start(*model);
  for (auto length = below(25); length > 0; --length) {
    const auto inputs = run.inputs();
    if (const auto pick = below(inputs.size() + 3); pick < inputs.size()) {
      run.give(inputs[pick]);
    } else {
      run.fire_next_timers(run.now() + Time(1 << below(19)));
    }
  }
  const auto& own = model->description().tables;
  const ReplayHeading heading{"test/walk", "A random walk.", {spec::Req{}}, readings, &listed, own[below(own.size())]};
  const auto text = vector_file({*to_vector(run, heading)});
  RC_LOG() << text;
  const auto vector = read_vector((*Json::parse(text, "walk"))["vectors"].items().at(0), suite().library);
  RC_ASSERT(static_cast<bool>(vector));
  RC_ASSERT(observe(*vector).passed);
}

RC_GTEST_PROP(ModelWalk, IsWhatTheRoleDoes, ()) {
  for (const auto& listed : models()) {
    for (int walk = 0; walk < 3; ++walk) replay_a_walk(listed);
  }
}

// The generated vectors say which row they take. Here the real role shows that it does.
TEST(GeneratedVectors, TakeEveryRowOnTheRealRole) {
  std::set<const Transition*> taken;
  for (const auto& vector : suite().vectors) {
    if (!vector.generated) continue;
    auto observation = observe(vector);
    EXPECT_TRUE(observation.passed) << vector.id;
    taken.merge(observation.rows_taken);
  }
  for (const auto& [area, table] : tables()) {
    for (const auto& row : table->rows) EXPECT_TRUE(taken.contains(&row)) << table->row_id(row);
  }
}

}  // namespace
}  // namespace mayday::conformance
