#pragma once

#include "mayday/conformance/mutation/observation.hpp"

namespace mayday::conformance {

struct MutantResult {
  enum class Fate : std::uint8_t { killed, survived, equivalent };

  machines::Mutant mutant;
  Fate fate = Fate::survived;
  const Vector* killer = nullptr;
  std::string_view why_equivalent;  ///< From spec/. With a killer too, the claim is wrong.
};

/// The vectors that a product is judged by, held against the reference and its mutants. Generated vectors are left out:
/// they come from the tables themselves, and vendors do not run them.
class Campaign {
 public:
  explicit Campaign(const std::vector<Vector>& vectors);

  [[nodiscard]] const std::vector<Observation>& observations() const { return observations_; }
  /// Those of the rows, and one for each procedure step that some vector reaches.
  [[nodiscard]] const std::vector<machines::Mutant>& mutants() const { return mutants_; }
  /// "file:line" of each procedure step that no vector reaches, and that therefore has no mutant.
  [[nodiscard]] std::vector<std::string> unreached_steps() const;

  /// A vector that passes on the reference and not on the mutant. With `naming`, it has to name that requirement, and
  /// fail at a step that blames it.
  [[nodiscard]] const Vector* find_killer(const machines::Mutant& mutant,
                                          const spec::Requirement* naming = nullptr) const;
  /// Tries each mutant, on all cores.
  [[nodiscard]] std::vector<MutantResult> run(const std::vector<const machines::Mutant*>& mutants) const;

 private:
  std::vector<Observation> observations_;
  std::vector<machines::Mutant> mutants_;
};

/// A selector is an area, a table, a mutant's id or a glob.
bool matches(const machines::Mutant& mutant, std::string_view selector);

/// Whether an entry of spec/'s list of equivalent mutants means this one. Only * is special in it.
bool is_listed_as(const machines::Mutant& mutant, std::string_view pattern);

}  // namespace mayday::conformance
