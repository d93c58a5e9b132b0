#pragma once

#include "mayday/conformance/run/runner.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/conformance/vectors/suite.hpp"

namespace mayday::conformance {

/// What a run's verdicts depend on, besides the product itself.
struct RunConditions {
  std::string driver;                      ///< "reference", "adapter" or "target".
  std::string driver_arguments;            ///< As for rerun_command().
  std::optional<Declaration> declaration;  ///< None if the product never said.
  Selection selection;
  std::vector<std::string> own_vectors;
  std::string known_failures;
};

/// The part of the conformance statement that is known at the start, when the vectors have just been read.
boost::json::object begin_statement(const RunConditions& conditions, const Suite& suite,
                                    const std::vector<const Vector*>& selected);
void complete_statement(boost::json::object& statement, const Run& run);

}  // namespace mayday::conformance
