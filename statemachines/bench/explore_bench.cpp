// The explorer's speed, beside the bare MSM dispatch that each of its transitions makes several of.

#include <benchmark/benchmark.h>

#include "mayday/statemachines/check/checker.hpp"

namespace {

using namespace mayday::machines;

void check_model(benchmark::State& state, const ListedModel* listed) {
  double transitions = 0;
  while (state.KeepRunning()) transitions += static_cast<double>(check::check(*listed, {}).graph.edges.size());
  state.counters["transitions"] = {transitions, benchmark::Counter::kIsRate};
}

void bare_dispatch(benchmark::State& state) {
  double transitions = 0;
  while (state.KeepRunning()) {
    for (const auto& [area, table] : tables()) {
      for (const auto& row : table->rows)
        benchmark::DoNotOptimize(table->dispatch(*table, row.from, row.event, row.facts_true));
      transitions += static_cast<double>(table->rows.size());
    }
  }
  state.counters["transitions"] = {transitions, benchmark::Counter::kIsRate};
}

}  // namespace

int main(int count, char** words) {
  benchmark::RegisterBenchmark("bare-dispatch", bare_dispatch);
  for (const auto& listed : models()) {
    benchmark::RegisterBenchmark(("check/" + std::string(listed.name)).c_str(), check_model, &listed)
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&count, words);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
