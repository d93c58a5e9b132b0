#pragma once

#include <optional>
#include <span>

#include "mayday/statemachines/check/model.hpp"

namespace mayday::machines::check {

using Node = std::uint32_t;

/// A run: where it starts and what it does. If `loop_start` is set, the actions from there on repeat for ever; with no
/// such actions, nothing more need ever happen.
struct Path {
  std::size_t initial = 0;
  std::vector<Action> actions;
  std::optional<std::size_t> loop_start;
};

struct Caps {
  std::size_t states = 50'000'000;
  std::size_t memory_bytes = std::size_t{2048} * 1024 * 1024;
};

/// The reachable states, numbered breadth first from the initial ones, so that a lower number is never further away.
struct Graph {
  struct Edge {
    Node to;
    Action action;
  };

  std::size_t initial_count = 0;
  std::vector<Labels> labels;
  std::vector<std::size_t> first_edge{0};  ///< One more entry than there are states whose edges are known.
  std::vector<Edge> edges;
  std::vector<Edge> reached_from;  ///< For each state, the state before it on a shortest path, and the action.
  std::string cut_short;           ///< Which cap was hit; empty if the graph is whole.

  [[nodiscard]] std::size_t size() const { return labels.size(); }
  [[nodiscard]] std::size_t expanded() const { return first_edge.size() - 1; }
  [[nodiscard]] std::span<const Edge> edges_from(Node node) const {
    return std::span(edges).subspan(first_edge[node], first_edge[node + 1] - first_edge[node]);
  }
  [[nodiscard]] Path path_to(Node node) const;
};

Graph explore(const Model& model, const Caps& caps = {});

}  // namespace mayday::machines::check
