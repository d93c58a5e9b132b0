#pragma once

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"
#include "mayday/statemachines/check/checker.hpp"

namespace mayday::conformance {

/// A run's configuration and ladder diagram, with the requirements of the rows that decided each step.
std::string draw_run(const machines::check::Report& report, const machines::check::Path& path, std::string_view indent);

/// The counterexample as a vector that passes exactly if the real role does the same. It is an error if the run needs
/// timers to fire in an order that their default values rule out.
Result<boost::json::object> counterexample_vector(const machines::check::Report& report,
                                                  const machines::check::Judgement& judgement,
                                                  const spec::Readings& readings);

}  // namespace mayday::conformance
