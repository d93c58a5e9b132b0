#include "mayday/statemachines/diagram.hpp"

#include <map>

namespace mayday::machines {
namespace {

using Arrows = std::map<std::pair<std::uint8_t, std::uint8_t>, std::string>;

bool differ_only_in_event(const Transition& a, const Transition& b) {
  return a.from == b.from && a.to == b.to && a.facts_true == b.facts_true && a.facts_false == b.facts_false &&
         a.effects == b.effects;
}

/// Each line of a label is "events [guard] / effects".
Arrows arrows_of(const Table& table, std::string_view line_break) {
  Arrows arrows;
  for (auto row = table.rows.begin(); row != table.rows.end(); ++row) {
    auto& label = arrows[{row->from, row->to}];
    label.append(label.empty() ? "" : line_break).append(table.events[row->event]);
    for (; row + 1 != table.rows.end() && differ_only_in_event(row[0], row[1]); ++row) {
      label.append(", ").append(table.events[row[1].event]);
    }
    if (const auto guard = table.guard_text(*row); !guard.empty()) label.append(" [").append(guard).append("]");
    for (const auto& effect : row->effects) {
      label.append(&effect == row->effects.data() ? " / " : ", ").append(table.effects[effect]);
    }
  }
  return arrows;
}

}  // namespace

std::string to_graphviz(const Table& table) {
  std::string text = "digraph \"" + std::string(table.name) + "\" {\n";
  text += "  node [shape=box, style=rounded];\n  edge [fontsize=10];\n  start [shape=point];\n";
  text.append("  start -> ").append(table.states.front()).append(";\n");
  for (const auto& [ends, label] : arrows_of(table, "\\l")) {
    text.append("  ").append(table.states[ends.first]).append(" -> ").append(table.states[ends.second]);
    text.append(" [label=\"").append(label).append("\\l\"];\n");
  }
  return text + "}\n";
}

// A flowchart, because Mermaid's state diagrams cannot quote a label.
std::string to_mermaid(const Table& table) {
  std::string text = "flowchart TD\n";
  text.append("  start((\" \")) --> ").append(table.states.front()).append("\n");
  for (const auto& [ends, label] : arrows_of(table, "<br>")) {
    text.append("  ").append(table.states[ends.first]).append(" -- \"").append(label).append("\" --> ");
    text.append(table.states[ends.second]).append("\n");
  }
  return text;
}

}  // namespace mayday::machines
