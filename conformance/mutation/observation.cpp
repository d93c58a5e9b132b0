#include "mayday/conformance/mutation/observation.hpp"

#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/drivers/virtual_driver.hpp"
#include "mayday/conformance/play/player.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

using namespace machines;

class Observer : public Probe {
 public:
  explicit Observer(Observation& observation) : observation_(observation) {}

  bool guard(const Transition& row, bool holds) override {
    observation_.rows_tried.insert(&row);
    return holds;
  }
  std::uint8_t taken(const Table& /*table*/, const Transition& row, std::uint8_t to) override {
    observation_.rows_taken.insert(&row);
    ++observation_.moves;
    return to;
  }
  bool step(spec::Req requirement, const std::source_location& where) override {
    observation_.steps.insert(StepSite::of(requirement, where));
    return true;
  }

 private:
  Observation& observation_;
};

/// A fault can make the role go round for ever within one input, where no driver could stop it.
class LeashedMutant : public MutantProbe {
 public:
  struct Runaway {};
  LeashedMutant(const Mutant& mutant, std::size_t moves) : MutantProbe(mutant), moves_left_(moves) {}

  std::uint8_t taken(const Table& table, const Transition& row, std::uint8_t to) override {
    if (moves_left_-- == 0) throw Runaway();
    return MutantProbe::taken(table, row, to);
  }

 private:
  std::size_t moves_left_;
};

Outcome play(const Vector& vector, Probe& probe) {
  VirtualDriver driver(std::make_unique<ReferenceProduct>(&probe));
  return Player(driver, true).play(vector);
}

}  // namespace

bool Observation::reached(spec::Req requirement) const {
  return std::ranges::count(steps, requirement, &StepSite::requirement) > 0 ||
         std::ranges::any_of(rows_taken,
                             [&](const Transition* row) { return contains(row->requirements, requirement); });
}

bool Observation::meets(const Mutant& mutant) const {
  if (mutant.kind == Mutant::Kind::skip_step) return steps.contains(mutant.site);
  return (mutant.kind == Mutant::Kind::negate_guard ? rows_tried : rows_taken).contains(mutant.row);
}

Observation observe(const Vector& vector) {
  Observation observation{&vector};
  Observer observer(observation);
  observation.passed = play(vector, observer).passed();
  return observation;
}

Outcome play_mutant(const Observation& observed, const Mutant& mutant) {
  LeashedMutant probe(mutant, 2 * observed.moves + 1000);
  try {
    return play(*observed.vector, probe);
  } catch (const LeashedMutant::Runaway&) {
    return {.error = Error{"the product does not come to rest"}};
  }
}

}  // namespace mayday::conformance
