#include "mayday/reference/supl/e_slc.hpp"
#include "mayday/reference/supl/roles.hpp"

namespace mayday::supl {
namespace {

class ESlp {
 public:
  ESlp(Node& node, const ESlpConfig& config) : node_(node), config_(config), callers_(node, config) {}

  void take(const Input& input) {
    if (const auto* const stimulus = std::get_if<Signal>(&input)) {
      if (const auto failure = take_stimulus(*stimulus)) node_.indicate("bad-stimulus", {{"cause", failure->message}});
    }
    if (const auto* const close = std::get_if<Close>(&input)) connections_.erase(close->flow);
    const auto* const bytes = std::get_if<Bytes>(&input);
    if (bytes == nullptr || !bytes->flow.reliable()) return;
    const auto& flow = bytes->flow;
    if (connections_.size() >= config_.max_sessions && !connections_.contains(flow) && !make_room(flow)) {
      node_.outputs.emplace_back(Close{flow});
      return;
    }
    const auto forget = [this, flow] { connections_.erase(flow); };
    connections_.try_emplace(flow, node_, config_, callers_, flow, forget).first->second.receive(bytes->data);
  }

 private:
  // One address must not shut out the others with handshakes that it never finishes, so the greediest gives way.
  bool make_room(const Flow& newcomer) {
    std::map<std::string_view, std::size_t> held;
    for (const auto& [flow, connection] : connections_) ++held[flow.remote.ip];
    const auto own = held[newcomer.remote.ip];
    const auto greediest = std::ranges::max_element(held, {}, [](const auto& entry) { return entry.second; });
    if (greediest->second <= own + 1) return false;
    const auto leaving = std::ranges::find(connections_, greediest->first,
                                           [](const auto& entry) -> std::string_view { return entry.first.remote.ip; });
    node_.outputs.emplace_back(Close{leaving->first});
    connections_.erase(leaving);
    return true;
  }

  Failure take_stimulus(const Signal& stimulus) {
    const bool locates = stimulus.name == "locate";
    if (!locates && stimulus.name != "bind") return Error{"expected bind or locate"};
    const auto set = value_of(stimulus, "set");
    const auto ip = canonical_ip(value_of(stimulus, "ip"));
    const auto deliver_to = parse_address(value_of(stimulus, "deliver_to"));
    if (set.empty()) return Error{"set: expected an IMSI, or a name for a SET without one"};
    if (!ip && (!locates || stimulus.values.contains("ip"))) return Error{"ip: expected an IP address"};
    if (locates && !deliver_to) return Error{"deliver_to: " + deliver_to.error().message};
    if ((ip && !callers_.bind(set, *ip)) || (locates && !callers_.locate(set, *deliver_to))) {
      return Error{"there are as many SETs as max_sessions allows"};
    }
    return {};
  }

  Node& node_;
  const ESlpConfig& config_;
  Callers callers_;
  std::map<Flow, ESlc> connections_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_e_slp(const Json& config, const Surroundings& surroundings) {
  auto read = read_e_slp_config(config, surroundings);
  if (auto failure = config.failure()) return *failure;
  return {std::make_unique<Shell<ESlp, ESlpConfig>>(std::move(read), surroundings)};
}

}  // namespace mayday::supl
