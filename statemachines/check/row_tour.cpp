#include "mayday/statemachines/check/row_tour.hpp"

#include <algorithm>

#include "mayday/statemachines/check/checker.hpp"
#include "mayday/statemachines/check/coverage.hpp"

namespace mayday::machines::check {
namespace {

/// Finds the first edge, in the explorer's order, on which each row is taken, and then whether time allows it.
class Tour {
 public:
  Tour() {
    for (const auto& table : tables()) {
      for (const auto& row : table.table->rows) missing_.emplace(&row, table);
    }
  }

  [[nodiscard]] bool is_complete() const { return missing_.empty(); }

  void search(const ListedModel& listed, const Setup& setup) {
    const auto may_take = [&](const auto& row) { return row.second.area == listed.area || row.second.area == "sip"; };
    if (std::ranges::none_of(missing_, may_take)) return;
    const std::shared_ptr<const Model> model = listed.make(setup);
    const auto graph = explore(*model);
    auto states = model->initial_states();
    states.resize(graph.size());
    for (Node node = 0; node < graph.size() && !is_complete(); ++node) {
      for (const auto& edge : graph.edges_from(node)) {
        auto next = states[node];
        if (takes_missing_row(*model, next, edge.action)) {
          auto path = graph.path_to(node);
          path.actions.push_back(edge.action);
          keep(TimedRun::along(*model, path), listed, setup, model);
        }
        if (states[edge.to].empty()) states[edge.to] = std::move(next);
      }
    }
  }

  std::vector<RowRun> result() && {
    std::vector<RowRun> runs;
    for (const auto& table : tables()) {
      for (const auto& row : table.table->rows) {
        if (const auto found = found_.find(&row); found != found_.end()) runs.push_back(std::move(found->second));
      }
    }
    return runs;
  }

 private:
  bool takes_missing_row(const Model& model, std::string& state, Action action) const {
    Coverage coverage;
    model.apply(state, action, nullptr);
    return std::ranges::any_of(coverage.rows, [&](const Transition* row) { return missing_.contains(row); });
  }

  void keep(const TimedRun& run, const ListedModel& listed, const Setup& setup,
            const std::shared_ptr<const Model>& model) {
    for (const auto& happening : run.history()) {
      for (const auto* const row : happening.rows) {
        if (const auto entry = missing_.extract(row))
          found_.emplace(row, RowRun{entry.mapped(), row, &listed, setup.readings, model, run});
      }
    }
  }

  std::map<const Transition*, ListedTable> missing_;
  std::map<const Transition*, RowRun> found_;
};

}  // namespace

std::vector<RowRun> tour_rows() {
  Tour tour;
  for (const auto& listed : models()) tour.search(listed, {});
  for (const auto& listed : models()) {
    for (const auto& readings : combinations(listed.make({})->description().readings)) {
      if (!tour.is_complete()) tour.search(listed, {.readings = readings, .lean = true});
    }
  }
  return std::move(tour).result();
}

}  // namespace mayday::machines::check
