#pragma once

#include <boost/json/object.hpp>

#include "mayday/reference/base/result.hpp"
#include "mayday/statemachines/catalogue.hpp"
#include "mayday/statemachines/check/timed_run.hpp"

namespace mayday::conformance {

struct ReplayHeading {
  std::string id;
  std::string why;
  std::vector<spec::Req> requirements;
  spec::Readings readings;
  const machines::ListedModel* listed;
  /// Where a model composes several roles, the vector is for the one that runs this table; if null, for the one that
  /// the properties are about.
  const machines::Table* table = nullptr;
  const machines::Transition* row = nullptr;  ///< Where several roles run that table: the one that takes this row.
};

/// A vector that gives the real role the run's inputs at the run's times, and expects exactly the run's outputs.
Result<boost::json::object> to_vector(machines::check::TimedRun run, const ReplayHeading& heading);

/// A vector file, one step a line.
std::string vector_file(const std::vector<boost::json::object>& vectors);

// The role, profile, settings and steps for a run of one of an area's models.
Result<boost::json::object> pcscf_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);
Result<boost::json::object> priority_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);
Result<boost::json::object> ibcf_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);
Result<boost::json::object> supl_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);
Result<boost::json::object> mcptt_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);
Result<boost::json::object> relay_scenario(const machines::check::TimedRun& run, const ReplayHeading& heading);

}  // namespace mayday::conformance
