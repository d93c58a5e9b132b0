#pragma once

#include <algorithm>
#include <deque>
#include <fstream>
#include <sstream>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/relay/roles.hpp"

namespace mayday::relay {

/// The example's server, relay and three UEs on virtual time, for tests and fuzzing. The network is whoever takes from
/// `in_flight`.
class Lab {
 public:
  enum Node : std::uint8_t { server, relay, alice, bob, carol };
  static constexpr std::array ues{alice, bob, carol};

  /// `folder` has the example's configurations, in which `from` is replaced by `to`.
  Lab(const std::string& folder, bool layer_3, std::string_view from = {}, std::string_view to = {}) {
    const auto read = [&](const std::string& name) -> Result<std::string> {
      return replace_all((std::ostringstream() << std::ifstream(folder + "/" + name).rdbuf()).str(), from, to);
    };
    const auto add = [&](auto make, const std::string& name) {
      nodes_.push_back(*make(*Json::parse(*read(name + ".json"), name), {name, {}, read}));
    };
    add(make_group_server, "server");
    add(make_relay, layer_3 ? "layer-3" : "relay");
    for (const auto* const name : {"alice", "bob", "carol"}) add(make_remote_ue, name);
  }

  static Signal about(const std::string& group, std::string name, const std::string& key, std::string value) {
    return {std::move(name), {{"group", "sip:" + group + "@mcptt.example"}, {key, std::move(value)}}};
  }

  void give(std::size_t node, const Input& input) {
    for (auto& output : nodes_.at(node)->handle(now_, input)) {
      if (auto* const bytes = std::get_if<Bytes>(&output)) in_flight.push_back(std::move(*bytes));
      if (auto* const signal = std::get_if<Signal>(&output)) told.at(node).push_back(std::move(*signal));
    }
  }

  /// To whichever node has the address, if any has.
  void deliver(const Bytes& sent) {
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      if (std::ranges::count(nodes_[node]->addresses(), sent.flow.remote) > 0)
        give(node, Bytes{{sent.flow.transport, sent.flow.remote, sent.flow.local}, sent.data});
    }
  }

  Bytes take(std::size_t index) {
    auto taken = std::move(in_flight.at(index));
    in_flight.erase(in_flight.begin() + static_cast<std::ptrdiff_t>(index));
    return taken;
  }

  void wait(Time length) {
    now_ += length;
    for (std::size_t node = 0; node < nodes_.size(); ++node) give(node, Tick{});
  }

  /// Three seconds without loss, in which every UE joins its groups.
  void start() {
    for (int round = 0; round < 4; ++round) {
      wait(Time(round == 0 ? 0 : 1000));
      while (!in_flight.empty()) deliver(take(0));
    }
  }

  std::deque<Bytes> in_flight;
  std::array<std::vector<Signal>, 5> told;

 private:
  std::vector<std::unique_ptr<Role>> nodes_;
  Time now_{0};
};

}  // namespace mayday::relay
