#include "mayday/statemachines/check/checker.hpp"

#include <algorithm>
#include <array>

#include "mayday/statemachines/check/coverage.hpp"
#include "mayday/statemachines/check/fair_cycle.hpp"

namespace mayday::machines::check {
namespace {

template <class Predicate>
std::optional<Path> first_state(const Graph& graph, Labels label, Predicate also) {
  for (Node node = 0; node < graph.size(); ++node) {
    if ((graph.labels[node] & label) != 0 && also(node)) return graph.path_to(node);
  }
  return std::nullopt;
}

Judgement on_tables(std::string_view name, std::string_view text, std::vector<std::string> culprits, bool decided) {
  const auto verdict = !culprits.empty() ? Verdict::violated : decided ? Verdict::holds : Verdict::not_decided;
  return {.name = name, .text = text, .verdict = verdict, .culprits = std::move(culprits)};
}

bool can_both_fire(const Transition& a, const Transition& b) {
  const auto fires = [](const Transition& row, std::uint32_t facts) {
    return Probe::current() != nullptr ? Probe::current()->guard(row, row.admits(facts)) : row.admits(facts);
  };
  const auto tested = a.facts_true | a.facts_false | b.facts_true | b.facts_false;
  for (auto facts = tested;; facts = (facts - 1) & tested) {
    if (fires(a, facts) && fires(b, facts)) return true;
    if (facts == 0) return false;
  }
}

std::vector<std::string> overlaps(const std::vector<const Table*>& tables) {
  std::vector<std::string> found;
  for (const auto* const table : tables) {
    for (auto a = table->rows.begin(); a != table->rows.end(); ++a) {
      for (auto b = a + 1; b != table->rows.end(); ++b) {
        if (a->from != b->from || a->event != b->event || !can_both_fire(*a, *b)) continue;
        found.push_back(table->row_id(*a).append(" and ").append(table->row_id(*b)));
      }
    }
  }
  return found;
}

std::vector<std::string> unhandled(const Coverage& coverage) {
  std::vector<std::string> found;
  for (const auto& [table, state, event] : coverage.unhandled_pairs) {
    if (std::ranges::count(table->ignored, std::pair(state, event)) > 0) continue;
    found.push_back(table->row_id({.from = state, .event = event}));
  }
  std::ranges::sort(found);
  return found;
}

std::vector<std::string> untaken(const std::vector<const Table*>& tables, const Coverage& coverage) {
  std::vector<std::string> found;
  for (const auto* const table : tables) {
    for (const auto& row : table->rows) {
      if (!coverage.rows.contains(&row)) found.push_back(table->row_id(row));
    }
  }
  return found;
}

// A row is not dead if another reading, or another model that uses its table, takes it.
std::vector<std::string> dead_rows(const ListedModel& listed, const std::vector<const Table*>& tables,
                                   const Coverage& coverage) {
  std::vector<const ListedModel*> candidates{&listed};
  for (const auto& other : models()) {
    // Only the rows of SIP may have to wait for a model of another area.
    if (&other != &listed && (other.area == listed.area || listed.area == "sip")) candidates.push_back(&other);
  }
  for (const auto* const candidate : candidates) {
    for (const auto& readings : combinations(candidate->make({})->description().readings)) {
      if (untaken(tables, coverage).empty()) return {};
      explore(*candidate->make({.readings = readings, .lean = true}));
    }
  }
  return untaken(tables, coverage);
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return std::array{"holds", "violated", "vacuous", "not decided"}.at(static_cast<std::size_t>(verdict));
}

Judgement judge(const Graph& graph, const Property& property, const std::vector<ActionInfo>& actions) {
  const auto always = [](Node /*node*/) { return true; };
  const auto is_stuck = [&](Node node) {
    return node < graph.expanded() &&
           std::ranges::none_of(
               graph.edges_from(node), [&](const Graph::Edge& edge) { return actions[edge.action].fair; });
  };
  Judgement judgement{property.name, property.text, Verdict::holds, {}, first_state(graph, property.witness, always),
                      &property};
  switch (property.kind) {
    case Property::Kind::never: judgement.counterexample = first_state(graph, property.label, always); break;
    case Property::Kind::not_stuck: judgement.counterexample = first_state(graph, property.label, is_stuck); break;
    case Property::Kind::ends: judgement.counterexample = find_fair_cycle(graph, property.label, actions); break;
  }
  if (judgement.counterexample) {
    judgement.verdict = Verdict::violated;
  } else if (!graph.cut_short.empty()) {
    judgement.verdict = Verdict::not_decided;
  } else if (!judgement.witness) {
    judgement.verdict = Verdict::vacuous;
  }
  return judgement;
}

Report check(const ListedModel& listed, const Setup& setup, const Caps& caps) {
  Report report{&listed, listed.make(setup)};
  const auto& description = report.model->description();
  Coverage coverage;
  report.graph = explore(*report.model, caps);
  const bool whole = report.graph.cut_short.empty();
  for (const auto& property : description.properties) {
    report.judgements.push_back(judge(report.graph, property, description.actions));
  }
  report.judgements.push_back(on_tables("no-unhandled-event",
                                        "Each event that can reach a state has a row there, or is ignored on purpose.",
                                        unhandled(coverage), whole));
  report.judgements.push_back(on_tables("no-overlapping-guards", "No two rows of one state and event can both fire.",
                                        overlaps(description.tables), true));
  report.judgements.push_back(
      on_tables("no-dead-row", "Each row is taken under some configuration and reading.",
                whole ? dead_rows(listed, description.tables, coverage) : std::vector<std::string>(), whole));
  return report;
}

std::vector<spec::Readings> combinations(const std::vector<std::string_view>& readings) {
  std::multimap<int, spec::Readings> by_distance{{0, {}}};
  for (const auto name : readings) {
    const auto* const reading = spec::find_reading(name);
    const auto index = static_cast<std::uint8_t>(reading - spec::readings().data());
    for (auto [distance, combination] : std::vector(by_distance.begin(), by_distance.end())) {
      for (std::size_t value = 0; value < reading->values.size(); ++value) {
        if (value == reading->default_value) continue;
        combination.take({index, static_cast<std::uint8_t>(value)});
        by_distance.emplace(distance + 1, combination);
      }
    }
  }
  std::vector<spec::Readings> all;
  all.reserve(by_distance.size());
  for (auto& entry : by_distance) all.push_back(std::move(entry.second));
  return all;
}

}  // namespace mayday::machines::check
