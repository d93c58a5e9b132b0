#include "mayday/conformance/checking/counterexample.hpp"

#include <fmt/format.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/conformance/run/ladder.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {

using namespace machines::check;

namespace {

// A step passes through transactions on its way to the model's own tables; those are cited only if it gets no further.
std::string clauses_of(const Happening& happening, const Model& model) {
  const auto is_own = [&](const machines::Transition* row) {
    return std::ranges::any_of(model.description().tables, [&](const machines::Table* table) {
      return std::ranges::any_of(table->rows, [&](const auto& own) { return &own == row; });
    });
  };
  const bool has_own = std::ranges::any_of(happening.rows, is_own);
  std::vector<std::string_view> ids;
  for (const auto* const row : happening.rows) {
    const auto id = spec::requirement(row->requirements.front()).id;
    if ((has_own ? is_own(row) : ids.empty()) && !contains(ids, id)) ids.push_back(id);
  }
  return fmt::format("{}", fmt::join(ids, ", "));
}

}  // namespace

std::string draw_run(const Report& report, const Path& path, std::string_view indent) {
  const auto& model = *report.model;
  std::vector<std::string> words;
  for (const auto& [name, value] : model.configuration(model.initial_states().at(path.initial))) {
    words.push_back(value.empty() ? name : fmt::format("{}={}", name, value));
  }
  std::vector<Arrow> arrows;
  const auto history = retrace(model, path);
  for (std::size_t i = 0; i < history.size(); ++i) {
    const auto& [from, to, what, transaction] = history[i].log.input;
    if (path.loop_start == i) arrows.push_back({{}, "", to, "from here on, for ever:"});
    const auto clauses = clauses_of(history[i], model);
    arrows.push_back({{}, from, to, clauses.empty() ? what : fmt::format("{:24} {}", what, clauses)});
    for (const auto& output : history[i].log.outputs) arrows.push_back({{}, output.from, output.to, output.what});
  }
  if (path.loop_start == history.size() && !arrows.empty()) {
    arrows.push_back({{}, "", history.back().log.input.to, "nothing more has to happen"});
  }
  return fmt::format("{}with {}\n{}", indent, fmt::join(words, ", "), draw_ladder(arrows, indent));
}

Result<boost::json::object> counterexample_vector(const Report& report, const Judgement& judgement,
                                                  const spec::Readings& readings) {
  if (!judgement.counterexample) return Error{"there is no run to replay"};
  const auto& property = *judgement.property;
  const auto run = TimedRun::along(*report.model, *judgement.counterexample);
  if ((report.model->labels(run.state()) & property.label) == 0) {
    return Error{"the run needs timers to fire in another order than their default values give"};
  }
  const auto* const loop = judgement.counterexample->loop_start ? " Its loop is gone round twice." : "";
  return to_vector(run,
                   {fmt::format("{}/counterexample/{}/{}", report.listed->area, report.listed->name, property.name),
                    fmt::format("A product that passes this breaks the property: {}{}", property.text, loop),
                    property.requirements, readings, report.listed});
}

}  // namespace mayday::conformance
