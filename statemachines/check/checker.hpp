#pragma once

#include "mayday/statemachines/catalogue.hpp"
#include "mayday/statemachines/check/graph.hpp"

namespace mayday::machines::check {

enum class Verdict : std::uint8_t {
  holds,
  violated,
  vacuous,      ///< Nothing violates it, but its witness is never reached.
  not_decided,  ///< A cap was hit before a violation was found.
};

std::string_view name_of(Verdict verdict);

struct Judgement {
  std::string_view name;
  std::string_view text;
  Verdict verdict;
  std::optional<Path> counterexample;
  std::optional<Path> witness;
  const Property* property = nullptr;  ///< Null for the checks of the tables themselves.
  std::vector<std::string> culprits;   ///< For those: the rows or pairs at fault.
};

struct Report {
  const ListedModel* listed;
  std::unique_ptr<Model> model;
  Graph graph;
  std::vector<Judgement> judgements;
};

Judgement judge(const Graph& graph, const Property& property, const std::vector<ActionInfo>& actions);

/// Explores the model, judges its properties, and looks for dead rows, overlapping guards and unhandled events.
Report check(const ListedModel& listed, const Setup& setup, const Caps& caps = {});

/// Every combination of values for these readings, the defaults first and then by how many differ from them.
std::vector<spec::Readings> combinations(const std::vector<std::string_view>& readings);

}  // namespace mayday::machines::check
