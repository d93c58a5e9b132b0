// The P-CSCF. The input chooses a configuration, and then one move of its peers after another.

#include "pcscf/configuration.hpp"
#include "pcscf/peers.hpp"
#include "support/target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mayday::fuzz;
  constexpr int max_moves = 48;
  Choices choices(as_text(data, size));
  Bench bench(choose_configuration(choices));
  Peers peers(bench, choices);
  for (int moves = 0; moves < max_moves && !choices.used_up(); ++moves) peers.move();
  bench.run_out();
  return 0;
}
