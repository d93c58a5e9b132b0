// A SET, an E-SLP and a BSF, with an adversary on the wire between them.

#include "mayday/reference/supl/test/network.hpp"
#include "support/choices.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using supl::Network;

void tamper(Network& network, Choices& choices) {
  if (network.under_way.empty()) return;
  auto [who, input] = network.under_way.front();
  auto* const bytes = std::get_if<Bytes>(&input);
  if (bytes == nullptr) return;
  auto& data = bytes->data;
  const auto at = choices.below(256) * data.size() / 256;
  switch (choices.below(5)) {
    case 0: data[at] = static_cast<char>(choices.below(256)); break;
    case 1: data.insert(at, choices.bytes(choices.below(64))); break;
    case 2: data.resize(at + 1); break;
    case 3: network.under_way.emplace_back(who, input); break;
    default: input = Close{Flow(bytes->flow)};
  }
  network.under_way.front().second = std::move(input);
}

void check_indications(const Network& network, const Network::Options& options, std::size_t allowed) {
  const auto located = network.indicated("located", "secure");
  require(located.size() <= allowed, "position-only-in-emergency");
  require(!contains(located, "no"), "insecure-only-if-allowed");
  for (const auto& set : network.indicated("located", "set"))
    require(set.find("001010123456789") != std::string::npos, "serves-only-the-caller", set);
  require((options.gba && !options.other_k) || (network.indicated("bootstrapped", "btid").empty() &&
                                                !contains(network.indicated("located", "authenticated-by"), "key")),
          "only the subscriber's K gives a key");
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mayday;
  using supl::Network;
  fuzz::Choices choices(fuzz::as_text(data, size));
  const Network::Options options{!choices.one_in(4), choices.one_in(4), choices.one_in(8)};
  Network network(options);
  const bool in_call = !choices.one_in(8);
  if (in_call) network.give(Network::set, Signal{"call-started"});
  std::size_t asked = 0;
  bool is_disturbed = false;
  for (int moves = 0; moves < 100 && !choices.used_up(); ++moves) {
    const auto move = choices.below(32);
    is_disturbed = is_disturbed || move <= 3;
    if (move < 3) fuzz::tamper(network, choices);
    if (move == 3) network.pass_time();
    if (move == 4 || (network.under_way.empty() && asked == 0)) {
      network.locate();
      ++asked;
    }
    network.step(move == 5 ? 1 + choices.below(64) : SIZE_MAX);
    fuzz::check_indications(network, options, in_call ? asked : 0);
  }
  for (int steps = 0; network.step(); ++steps) fuzz::require(steps < 10'000, "the roles come to rest");
  fuzz::check_indications(network, options, in_call ? asked : 0);
  const auto located = network.indicated("located", "authenticated-by");
  if (options.gba && !options.other_k && !is_disturbed)
    fuzz::require(std::ranges::count(located, "key") == std::ssize(located), "gba-where-possible");

  // Whatever was done to them, the roles serve the next call.
  network.give(Network::set, Signal{"call-started"});
  network.locate();
  while (network.step()) {
  }
  fuzz::require(network.indicated("located", "secure").size() == located.size() + 1, "genuine-e-slp-is-reached");
  return 0;
}
