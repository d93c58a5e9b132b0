#include "mayday/statemachines/check/promela.hpp"

#include <algorithm>

namespace mayday::machines::check {
namespace {

template <class Range, class Value>
std::string c_array(std::string_view declaration, const Range& range, Value value) {
  std::string text = "static const " + std::string(declaration) + "[] = {";
  std::size_t count = 0;
  for (const auto& item : range)
    text.append(count++ % 20 == 0 ? "\n" : "").append(std::to_string(value(item))).append(",");
  return text + "0};\n";
}

// Weak fairness is spelt out as a counter, because LTL with a term for each fair action is too much for SPIN's
// translator. The counter waits at an action until that is disabled or taken, so a run is fair exactly if the counter
// goes round again and again.
constexpr std::string_view functions = R"(
static int is_enabled(int node, int action) {
  for (int edge = first_edge[node]; edge < first_edge[node + 1]; ++edge) {
    if (edge_action[edge] == action) return 1;
  }
  return 0;
}

static int next_owed(int turn, int node, int taken) {
  while (turn < ACTIONS && (!is_fair[turn] || turn == taken || !is_enabled(node, turn))) ++turn;
  return turn;
}
)";

constexpr std::string_view process = R"(
int node = -1;
int labels;
bool stuck;  /* No fair action is enabled. */
byte turn;   /* The fair action that is owed. */
bool lap;    /* Every fair action has had its due since the last lap. */
int choice;

active proctype run_graph() {
  atomic {
    do
    :: c_expr { now.choice + 1 < INITIAL_STATES } -> choice++
    :: break
    od;
    c_code { enter(now.choice); };
  }
  do
  :: atomic {
       /* Choice 0 is to stand still, and any other is an edge. */
       do
       :: c_expr { now.choice < first_edge[now.node + 1] - first_edge[now.node] } -> choice++
       :: break
       od;
       c_code {
         const int edge = first_edge[now.node] + now.choice - 1;
         const int owed = next_owed(now.turn, now.node, now.choice == 0 ? -1 : edge_action[edge]);
         now.lap = owed == ACTIONS;
         now.turn = owed % ACTIONS;
         enter(now.choice == 0 ? now.node : edge_target[edge]);
       };
     }
  od
}

)";

}  // namespace

Promela to_promela(std::string_view name, const Graph& graph, const Model::Description& description) {
  const auto same = [](auto value) { return value; };
  Promela promela;
  promela.header = "#define INITIAL_STATES " + std::to_string(graph.initial_count) + "\n#define ACTIONS " +
                   std::to_string(description.actions.size()) + "\n" +
                   c_array("char is_fair", description.actions, [](auto& action) { return action.fair ? 1 : 0; }) +
                   c_array("int node_labels", graph.labels, same) + c_array("int first_edge", graph.first_edge, same) +
                   c_array("int edge_target", graph.edges, [](auto& edge) { return edge.to; }) +
                   c_array("unsigned char edge_action", graph.edges, [](auto& edge) { return edge.action; }) +
                   std::string(functions) +
                   "\n#define enter(state) (now.node = (state), now.labels = node_labels[now.node], \\\n"
                   "  now.stuck = next_owed(0, now.node, -1) == ACTIONS, now.choice = 0)\n";

  const std::string file(name);
  auto& text = promela.model;
  text = "/* The explored graph of the model " + file + ". For each claim below:\n *   spin -a " + file +
         ".pml && cc -O1 -DNOREDUCE -o pan pan.c && ./pan -a -m1000000 -N CLAIM\n */\nc_decl {\n\\#include \"" + file +
         ".h\"\n}\n";
  text += process;
  for (const auto& property : description.properties) {
    std::string claim(property.name);
    std::ranges::replace(claim, '-', '_');
    const auto label = "((labels & " + std::to_string(property.label) + ") != 0)";
    text.append("/* ").append(property.text).append(" */\nltl ").append(claim).append(" { ");
    switch (property.kind) {
      case Property::Kind::never: text.append("[] !").append(label); break;
      case Property::Kind::not_stuck: text.append("[] !(stuck && ").append(label).append(")"); break;
      case Property::Kind::ends: text.append("([] <> lap) -> ([] <> !").append(label).append(")"); break;
    }
    text += " }\n";
  }
  return promela;
}

}  // namespace mayday::machines::check
