#include "mayday/statemachines/check/fair_cycle.hpp"

#include <algorithm>
#include <bitset>
#include <unordered_map>

// Under weak fairness, a strongly connected component holds a fair run exactly if, for each fair action, it has a
// state where the action is disabled or an inner edge that takes it. A run may also stand still, since the environment
// owes nothing; so one state without enabled fair actions is such a component too.
namespace mayday::machines::check {
namespace {

using Actions = std::bitset<256>;
constexpr Node none = UINT32_MAX;

/// Tarjan's algorithm, without recursion. Each labelled state gets the lowest state number of its component.
class Components {
 public:
  Components(const Graph& graph, Labels label)
      : graph_(graph),
        label_(label),
        order_(graph.expanded(), none),
        low_(graph.expanded()),
        component_(graph.size(), none) {
    for (Node root = 0; root < graph.expanded(); ++root) {
      if (inside(root) && order_[root] == none) search(root);
    }
  }

  [[nodiscard]] Node of(Node node) const { return component_[node]; }

 private:
  [[nodiscard]] bool inside(Node node) const { return node < graph_.expanded() && (graph_.labels[node] & label_) != 0; }

  void search(Node root) {
    std::vector<std::pair<Node, std::size_t>> calls;
    const auto enter = [&](Node node) {
      order_[node] = low_[node] = visited_++;
      open_.push_back(node);
      calls.emplace_back(node, 0);
    };
    enter(root);
    while (!calls.empty()) {
      const auto node = calls.back().first;
      if (const auto edges = graph_.edges_from(node); calls.back().second < edges.size()) {
        const auto next = edges[calls.back().second++].to;
        if (!inside(next) || component_[next] != none) continue;
        if (order_[next] == none) {
          enter(next);
        } else {
          low_[node] = std::min(low_[node], order_[next]);
        }
        continue;
      }
      calls.pop_back();
      if (!calls.empty()) low_[calls.back().first] = std::min(low_[calls.back().first], low_[node]);
      if (low_[node] == order_[node]) close(node);
    }
  }

  void close(Node root) {
    const auto first = std::find(open_.rbegin(), open_.rend(), root).base() - 1;
    const auto name = *std::min_element(first, open_.end());
    for (auto member = first; member != open_.end(); ++member) component_[*member] = name;
    open_.erase(first, open_.end());
  }

  const Graph& graph_;
  Labels label_;
  std::vector<Node> order_;
  std::vector<Node> low_;
  std::vector<Node> component_;
  std::vector<Node> open_;
  Node visited_ = 0;
};

Actions enabled_in(const Graph& graph, Node node) {
  Actions enabled;
  for (const auto& edge : graph.edges_from(node)) enabled.set(edge.action);
  return enabled;
}

/// Walks within a component, and keeps count of the fair actions that have been enabled all along and never taken.
class Walk {
 public:
  Walk(const Graph& graph, const Components& components, Node start, const Actions& fair)
      : graph_(graph), components_(components), start_(start), at_(start), owed_(fair & enabled_in(graph, start)) {}

  std::vector<Action> fair_loop() && {
    while (owed_.any()) {
      go_to([&](const Graph::Edge& edge) {
        return owed_.test(edge.action) || (owed_ & ~enabled_in(graph_, edge.to)).any();
      });
    }
    if (at_ != start_) go_to([&](const Graph::Edge& edge) { return edge.to == start_; });
    return std::move(actions_);
  }

 private:
  template <class Goal>
  void go_to(Goal is_goal) {
    std::unordered_map<Node, Graph::Edge> before{{at_, {}}};
    std::vector<Node> queue{at_};
    for (std::size_t next = 0;; ++next) {
      const auto node = queue.at(next);
      for (const auto& edge : graph_.edges_from(node)) {
        if (components_.of(edge.to) != start_) continue;
        if (!is_goal(edge)) {
          if (before.try_emplace(edge.to, Graph::Edge{node, edge.action}).second) queue.push_back(edge.to);
          continue;
        }
        std::vector<Graph::Edge> way{edge};
        for (auto back = node; back != at_; back = before.at(back).to) way.push_back({back, before.at(back).action});
        std::for_each(way.rbegin(), way.rend(), [&](const Graph::Edge& step) { take(step); });
        return;
      }
    }
  }

  void take(const Graph::Edge& edge) {
    actions_.push_back(edge.action);
    at_ = edge.to;
    owed_.reset(edge.action) &= enabled_in(graph_, at_);
  }

  const Graph& graph_;
  const Components& components_;
  Node start_;
  Node at_;
  Actions owed_;
  std::vector<Action> actions_;
};

}  // namespace

std::optional<Path> find_fair_cycle(const Graph& graph, Labels label, const std::vector<ActionInfo>& actions) {
  Actions fair;
  for (std::size_t action = 0; action < actions.size(); ++action) fair.set(action, actions[action].fair);

  const Components components(graph, label);
  std::vector<Node> members;
  for (Node node = 0; node < graph.expanded(); ++node) {
    if (components.of(node) != none) members.push_back(node);
  }
  std::ranges::sort(members, {}, [&](Node node) { return components.of(node); });

  for (auto member = members.begin(); member != members.end();) {
    const auto component = components.of(*member);
    auto owed = fair;
    for (; member != members.end() && components.of(*member) == component; ++member) {
      owed &= enabled_in(graph, *member);
      for (const auto& edge : graph.edges_from(*member)) {
        if (components.of(edge.to) == component) owed.reset(edge.action);
      }
    }
    if (owed.any()) continue;
    auto path = graph.path_to(component);
    path.loop_start = path.actions.size();
    std::ranges::copy(Walk(graph, components, component, fair).fair_loop(), std::back_inserter(path.actions));
    return path;
  }
  return std::nullopt;
}

}  // namespace mayday::machines::check
