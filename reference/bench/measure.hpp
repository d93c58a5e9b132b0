#pragma once

#include <algorithm>
#include <climits>
#include <ctime>
#include <string>

#include <benchmark/benchmark.h>
#include <malloc.h>

// What the benchmarks share. Each reports ratios, whose two sides are measured in turn in one run.
namespace mayday::bench {

inline double cpu_microseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) * 1e6 + static_cast<double>(time.tv_nsec) / 1e3;
}

inline double heap_bytes() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

/// Each iteration runs ours and then the peer's. Both do `pieces` of work, and the times are for one.
void compare(benchmark::State& state, const std::string& peer, auto ours, auto theirs, double pieces = 1) {
  const auto microseconds = [](auto& work) {
    const auto start = cpu_microseconds();
    auto result = work();
    benchmark::DoNotOptimize(result);
    return cpu_microseconds() - start;
  };
  // Some tables are built only once a value has been used more than once.
  for (int i = 0; i < 3; ++i) static_cast<void>(microseconds(ours) + microseconds(theirs));
  double own = 0;
  double other = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    own += microseconds(ours);
    other += microseconds(theirs);
  }
  state.counters["mayday_us"] = {own / pieces, benchmark::Counter::kAvgIterations};
  state.counters[peer + "_us"] = {other / pieces, benchmark::Counter::kAvgIterations};
  state.counters["times_as_fast"] = other / own;
}

struct Cost {
  double microseconds = 0;
  double bytes = 0;  ///< Of heap that the result holds.
};

/// Each iteration takes the cost at `size` and at ten times that. The ratio of times is that of the medians.
///
/// Left to itself, glibc gives back the pages of the large run but not those of the small one, so that only one side
/// pays for page faults. Here the heap is grown first and keeps its pages, and neither does.
void scale(benchmark::State& state, std::size_t size, auto cost_at) {
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  mallopt(M_MMAP_MAX, 0);
  cost_at(10 * size);
  std::vector<Cost> small;
  std::vector<Cost> large;
  for ([[maybe_unused]] const auto iteration : state) {
    small.push_back(cost_at(size));
    large.push_back(cost_at(10 * size));
  }
  // glibc's defaults, for the benchmarks that follow.
  mallopt(M_TRIM_THRESHOLD, 128 * 1024);
  mallopt(M_MMAP_MAX, 65536);
  const auto median = [](std::vector<Cost>& costs) {
    std::ranges::sort(costs, {}, &Cost::microseconds);
    return costs[costs.size() / 2];
  };
  state.counters["from"] = static_cast<double>(size);
  state.counters["from_us"] = median(small).microseconds;
  state.counters["from_bytes"] = median(small).bytes;
  state.counters["times_the_time"] = median(large).microseconds / median(small).microseconds;
  state.counters["times_the_memory"] = median(large).bytes / median(small).bytes;
}

}  // namespace mayday::bench
