#pragma once

#include "mayday/statemachines/catalogue.hpp"
#include "mayday/statemachines/check/timed_run.hpp"

namespace mayday::machines::check {

/// A short timed run that ends by taking a row.
struct RowRun {
  ListedTable table;
  const Transition* row;
  const ListedModel* listed;
  spec::Readings readings;
  std::shared_ptr<const Model> model;
  TimedRun run;
};

/// A run for each row of each table that some model takes under some readings, in the order of the tables.
std::vector<RowRun> tour_rows();

}  // namespace mayday::machines::check
