#include "mayday/statemachines/check/graph.hpp"

#include <algorithm>

namespace mayday::machines::check {
namespace {

/// Numbers states. They are kept whole, so two states are never taken for one because their hashes agree.
class StateSet {
 public:
  explicit StateSet(std::size_t width) : width_(width) {}

  /// The state's number, and whether it is new.
  std::pair<Node, bool> insert(std::string_view state) {
    if (2 * (size() + 1) > slots_.size()) grow();
    auto& slot = slot_for(state);
    if (slot != vacant) return {slot, false};
    slot = static_cast<Node>(size());
    bytes_.append(state);
    return {slot, true};
  }

  [[nodiscard]] std::string_view operator[](Node node) const { return {bytes_.data() + node * width_, width_}; }
  [[nodiscard]] std::size_t size() const { return bytes_.size() / width_; }
  [[nodiscard]] std::size_t memory() const { return bytes_.capacity() + slots_.capacity() * sizeof(Node); }

 private:
  static constexpr Node vacant = UINT32_MAX;

  Node& slot_for(std::string_view state) {
    const auto mask = slots_.size() - 1;
    auto at = std::hash<std::string_view>{}(state)&mask;
    while (slots_[at] != vacant && (*this)[slots_[at]] != state) at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(1024, 2 * slots_.size()), vacant);
    for (Node node = 0; node < size(); ++node) slot_for((*this)[node]) = node;
  }

  std::size_t width_;
  std::string bytes_;
  std::vector<Node> slots_;
};

template <class... Vector>
std::size_t memory_of(const Vector&... vectors) {
  return (... + (vectors.capacity() * sizeof(typename Vector::value_type)));
}

void fill(Graph& graph, const Model& model, const Caps& caps) {
  const auto initial = model.initial_states();
  StateSet states(initial.front().size());
  const auto add = [&](std::string_view state, Graph::Edge from) {
    const auto [node, is_new] = states.insert(state);
    if (is_new) {
      graph.reached_from.push_back(from);
      graph.labels.push_back(model.labels(state));
    }
    return node;
  };
  for (const auto& state : initial) add(state, {});
  graph.initial_count = graph.size();

  std::vector<Action> actions;
  std::string next;
  for (Node node = 0; node < graph.size(); ++node) {
    // A container that grows needs room for its old and its new content at once.
    const auto memory =
        2 * (states.memory() + memory_of(graph.labels, graph.first_edge, graph.edges, graph.reached_from));
    if (graph.size() > caps.states || memory > caps.memory_bytes) {
      graph.cut_short = graph.size() > caps.states ? "the cap of " + std::to_string(caps.states) + " states"
                                                   : "the cap of " + std::to_string(caps.memory_bytes >> 20U) + " MiB";
      return;
    }
    actions.clear();
    model.enabled(states[node], actions);
    for (const auto action : actions) {
      next = states[node];
      model.apply(next, action, nullptr);
      graph.edges.push_back({add(next, {node, action}), action});
    }
    graph.first_edge.push_back(graph.edges.size());
  }
}

}  // namespace

Path Graph::path_to(Node node) const {
  Path path;
  for (; node >= initial_count; node = reached_from[node].to) path.actions.push_back(reached_from[node].action);
  std::ranges::reverse(path.actions);
  path.initial = node;
  return path;
}

Graph explore(const Model& model, const Caps& caps) {
  Graph graph;
  try {
    fill(graph, model, caps);
  } catch (const std::bad_alloc&) {
    graph.cut_short = "the end of memory";
  }
  return graph;
}

}  // namespace mayday::machines::check
