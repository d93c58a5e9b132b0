// Puts the mutant that MAYDAY_FUZZ_MUTANT names in place, to show that a target's checks can fail.

#include "mayday/statemachines/mutant.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include <fmt/core.h>

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  using namespace mayday::machines;
  const char* const id = std::getenv("MAYDAY_FUZZ_MUTANT");
  if (id == nullptr) return 0;
  static const auto mutants = row_mutants();
  const auto found = std::ranges::find(mutants, std::string_view(id), &Mutant::id);
  if (found == mutants.end()) {
    fmt::print(stderr, "MAYDAY_FUZZ_MUTANT: no row has the mutant {}\n", id);
    std::_Exit(2);
  }
  static MutantProbe probe(*found);
  static const Probe::Scope scope(&probe);
  return 0;
}
