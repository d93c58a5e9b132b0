#include "mayday/statemachines/check/twin.hpp"

#include <algorithm>

namespace mayday::machines::check {
namespace {

constexpr Labels differed = 1;

/// Two copies of a model. A state is the original's, the mutant's, and a byte that says whether they have differed.
class Twin : public Model {
 public:
  Twin(std::unique_ptr<Model> model, const Mutant& mutant) : model_(std::move(model)), mutant_(mutant) {}

  [[nodiscard]] const Description& description() const override { return model_->description(); }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    auto all = model_->initial_states();
    for (auto& state : all) state += state + '\0';
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view state) const override {
    return model_->configuration(half(state, 0));
  }

  void enabled(std::string_view state, std::vector<Action>& actions) const override {
    if (state.back() != 0) return;
    for (const std::size_t which : {0, 1}) model_->enabled(half(state, which), actions);
    std::ranges::sort(actions);
    actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
  }

  // What only one of them can take is lost on the other, as a message for a transaction that has ended would be.
  void apply(std::string& state, Action action, Log* log) const override {
    const auto take = [&](std::size_t which, Log& record) {
      std::string own(half(state, which));
      std::vector<Action> possible;
      model_->enabled(own, possible);
      if (std::ranges::count(possible, action) > 0) model_->apply(own, action, &record);
      return own;
    };
    Log original;
    Log mutated;
    auto next = take(0, original);
    MutantProbe probe(mutant_);
    const Probe::Scope scope(&probe);
    next += take(1, mutated);
    state = next + (original.outputs == mutated.outputs ? '\0' : '\1');
    if (log != nullptr) *log = original.input.to.empty() ? mutated : original;
  }

  [[nodiscard]] Labels labels(std::string_view state) const override { return state.back() != 0 ? differed : 0; }

 private:
  static std::string_view half(std::string_view state, std::size_t which) {
    return state.substr(which * (state.size() / 2), state.size() / 2);
  }

  std::unique_ptr<Model> model_;
  const Mutant& mutant_;
};

}  // namespace

std::optional<Report> tell_apart(const Mutant& mutant, const std::vector<RowRun>& tour) {
  static const Property alike{"alike", "The mutant's messages are the original's.", Property::Kind::never, differed};
  const auto reaching = std::ranges::find(tour, mutant.row, &RowRun::row);
  if (reaching == tour.end()) return std::nullopt;
  for (const auto& listed : models()) {
    // Two of anything, where the usual bound is more, keeps the search for each mutant short.
    Setup setup{reaching->readings};
    for (const auto& bound : bounds()) setup.bounds.emplace(bound.name, std::min(bound.usual, 2));
    auto model = listed.make(setup);
    if (&listed != reaching->listed && std::ranges::count(model->description().tables, reaching->table.table) == 0)
      continue;

    Report report{&listed, std::make_unique<Twin>(std::move(model), mutant)};
    report.graph = explore(*report.model);
    report.judgements = {judge(report.graph, alike, report.model->description().actions)};
    if (report.judgements.front().counterexample) return report;
  }
  return std::nullopt;
}

}  // namespace mayday::machines::check
