#pragma once

#include <algorithm>
#include <deque>
#include <fstream>
#include <sstream>

#include <fmt/core.h>

#include "mayday/reference/first_to_answer/roles.hpp"

namespace mayday::mcptt {

/// A server and four clients on virtual time, for tests and fuzzing. The network is whoever takes from `in_flight`.
class Lab {
 public:
  static constexpr std::size_t server = 4;
  static constexpr std::array users{"alice", "bob", "carol", "dave"};

  struct Told {
    std::size_t node;
    Time at;
    Signal signal;
  };

  /// `keys` is the folder of the test keys. `of_server` are more members of its configuration.
  Lab(const std::string& keys, std::string_view pck_maker, bool with_csk, std::string_view of_server = "") {
    const auto read = [&](const std::string& name) -> Result<std::string> {
      return (std::ostringstream() << std::ifstream(keys + "/" + name).rdbuf()).str();
    };
    const auto add = [&](auto make, const std::string& members) {
      const auto config =
          fmt::format(R"({{"listen": "127.0.0.1:{}", "udp_limit": 65535, "readings": {{"pck-maker": "{}"}}, {}}})",
                      5000 + nodes_.size(), pck_maker, members);
      const Surroundings around{config, std::chrono::sys_seconds(std::chrono::seconds(1'800'000'000)), read};
      nodes_.push_back(*make(*Json::parse(config, "lab"), around));
    };
    std::string listed;
    for (std::size_t i = 0; i < users.size(); ++i) {
      const auto user = fmt::format(R"("id": "{}", "identity": "sip:ue{}@ims.example"{})", id_of(i), i,
                                    with_csk ? fmt::format(R"(, "csk": "mcptt-csk-{}.json")", users[i]) : "");
      listed += fmt::format(R"({{{}, "contact": "sip:127.0.0.1:{}"}},)", user, 5000 + i);
      add(make_client,
          fmt::format(R"({}, "server": "sip:127.0.0.1:5004", "media": "127.0.0.1:{}", "keys": "mcptt-lab.json")", user,
                      6000 + i));
    }
    add(make_server, fmt::format(R"("users": [{}], {})", listed, of_server));
  }

  static std::string id_of(std::size_t user) { return fmt::format("sip:{}@mcptt.example", users.at(user)); }
  static bool is_media(const Bytes& sent) { return sent.flow.remote.port >= 6000; }

  void call() { give(0, Signal{"call", {{"to", id_of(1) + " " + id_of(2) + " " + id_of(3)}}}); }

  void give(std::size_t node, const Input& input) {
    for (auto& output : nodes_.at(node)->handle(now, input)) {
      if (auto* const bytes = std::get_if<Bytes>(&output)) in_flight.push_back(std::move(*bytes));
      if (auto* const signal = std::get_if<Signal>(&output)) told.push_back({node, now, std::move(*signal)});
    }
  }

  /// To whichever node has the port; to none if there is no such node.
  void deliver(const Bytes& sent) {
    const std::size_t node = sent.flow.remote.port % 1000;
    if (node < nodes_.size()) give(node, Bytes{{sent.flow.transport, sent.flow.remote, sent.flow.local}, sent.data});
  }

  Bytes take(std::size_t index) {
    auto taken = std::move(in_flight.at(index));
    in_flight.erase(in_flight.begin() + static_cast<std::ptrdiff_t>(index));
    return taken;
  }

  void wait(Time length) {
    now += length;
    for (std::size_t node = 0; node < nodes_.size(); ++node) give(node, Tick{});
  }

  [[nodiscard]] bool is_at_rest() const {
    return std::ranges::none_of(nodes_, [](const auto& node) { return node->deadline().has_value(); });
  }

  Time now{0};
  std::deque<Bytes> in_flight;
  std::vector<Told> told;

 private:
  std::vector<std::unique_ptr<Role>> nodes_;
};

}  // namespace mayday::mcptt
