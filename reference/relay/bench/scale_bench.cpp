// What ten times the Remote UEs cost the relay, and the group server: all link, register and join one group, and then
// hear 20 packets by unicast.

#include <deque>

#include <fmt/core.h>

#include "mayday/reference/bench/measure.hpp"
#include "mayday/reference/relay/roles.hpp"

namespace mayday::relay {
namespace {

class Crowd {
 public:
  enum Node : std::uint8_t { server, relay };

  Crowd(std::size_t size, Node measured) : measured_(measured) {
    constexpr auto* group = R"("usim": "key", "groups": ["sip:fire@mcptt.example"])";
    constexpr auto* common = R"("server": "sip:127.0.0.1:5060", "server_identity": "sip:server@mcptt.example")";
    std::string users = R"({"identity": "sip:relay@mcptt.example", "usim": "key", "relay": true})";
    for (std::size_t i = 0; i < size; ++i)
      users += fmt::format(R"(, {{"identity": "sip:u{}@mcptt.example", {}}})", i, group);
    add(make_group_server, fmt::format(R"("listen": "127.0.0.1:5060", "media": "127.0.0.1:5062",
                                          "identity": "sip:server@mcptt.example", "users": [{}])",
                                       users));
    add(make_relay, fmt::format(R"("listen": "127.0.0.1:5070", "pc5": "127.0.0.1:5072", "media": "127.0.0.1:5074",
                                   "l2_id": "e000f0", "identity": "sip:relay@mcptt.example", "usim": "key", {})",
                                common));
    for (std::size_t i = 0; i < size; ++i) {
      add(make_remote_ue, fmt::format(R"("listen": "{0}:5060", "pc5": "{0}:5062", "media": "{0}:5064",
                                         "l2_id": "{1:06x}", "relays": ["127.0.0.1:5072"],
                                         "identity": "sip:u{2}@mcptt.example", {3}, {4})",
                                      fmt::format("127.1.{}.{}", i / 250, 1 + i % 250), i + 1, i, common, group));
    }
  }

  bench::Cost run() {
    for (; now_ < Time(3000); now_ += Time(1000)) {
      for (std::size_t node = 0; node < nodes_.size(); ++node) give_and_settle(node, Tick{});
    }
    constexpr std::size_t packets = 20;
    for (std::size_t i = 0; i < packets; ++i)
      give_and_settle(server, Signal{"talk", {{"group", "sip:fire@mcptt.example"}, {"text", std::to_string(i)}}});
    if (heard_ != packets * (nodes_.size() - 2)) throw std::logic_error("not every UE heard every packet");
    const auto heap = bench::heap_bytes();
    nodes_[measured_].reset();
    return {std::chrono::duration<double, std::micro>(spent_).count(), heap - bench::heap_bytes()};
  }

 private:
  void add(auto make, const std::string& members) {
    const auto usim = [](const std::string& /*path*/) -> Result<std::string> {
      return fmt::format(R"({{"k": "{0:032}", "opc": "{0:032}"}})", 1);
    };
    auto role = make(*Json::parse("{" + members + "}", "bench"), {std::to_string(nodes_.size()), {}, usim});
    if (!role) throw std::logic_error(role.error().message);
    for (const auto& address : (*role)->addresses()) by_address_[address] = nodes_.size();
    nodes_.push_back(*std::move(role));
  }

  void give(std::size_t node, const Input& input) {
    const auto start = std::chrono::steady_clock::now();
    auto outputs = nodes_[node]->handle(now_, input);
    if (node == measured_) spent_ += std::chrono::steady_clock::now() - start;
    for (auto& output : outputs) {
      if (auto* const bytes = std::get_if<Bytes>(&output)) in_flight_.push_back(std::move(*bytes));
      if (auto* const signal = std::get_if<Signal>(&output)) heard_ += signal->name == "heard" ? 1 : 0;
    }
  }

  void give_and_settle(std::size_t node, const Input& input) {
    for (give(node, input); !in_flight_.empty(); in_flight_.pop_front()) {
      const auto& [flow, data] = in_flight_.front();
      give(by_address_.at(flow.remote), Bytes{{flow.transport, flow.remote, flow.local}, data});
    }
  }

  Node measured_;
  std::vector<std::unique_ptr<Role>> nodes_;
  std::map<Address, std::size_t> by_address_;
  std::deque<Bytes> in_flight_;
  Time now_{0};
  std::chrono::steady_clock::duration spent_{};
  std::size_t heard_ = 0;
};

void remote_ues(benchmark::State& state, Crowd::Node measured) {
  bench::scale(state, 100, [&](std::size_t size) { return Crowd(size, measured).run(); });
}

BENCHMARK_CAPTURE(remote_ues, relay, Crowd::relay)->Iterations(9);
BENCHMARK_CAPTURE(remote_ues, server, Crowd::server)->Iterations(9);

}  // namespace
}  // namespace mayday::relay
