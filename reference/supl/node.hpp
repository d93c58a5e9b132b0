#pragma once

#include <deque>
#include <utility>

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/base/timers.hpp"
#include "mayday/reference/supl/http.hpp"

namespace mayday::supl {

using WallTime = std::chrono::sys_seconds;

class Link;

/// What the parts of a role share: its clock, its randomness, its outputs, and the connections that it opens.
class Node {
 public:
  Node(Address listen, const Surroundings& surroundings)
      : local(std::move(listen)), random(surroundings.seed), epoch_(surroundings.epoch) {}

  [[nodiscard]] WallTime wall() const { return std::chrono::floor<std::chrono::seconds>(epoch_ + timers.now()); }
  void indicate(std::string name, std::map<std::string, std::string> values) {
    outputs.emplace_back(Signal{std::move(name), std::move(values)});
  }
  /// Gives the input to the link that it is for, if there is one.
  bool pass_to_link(const Input& input);

  Address local;
  Timers timers;
  Random random;
  Outputs outputs;

 private:
  friend class Link;

  /// A flow names a connection only by its two addresses, so links to one address take turns, with a rest between
  /// them in which the news of the last one's end dies down.
  struct Line {
    explicit Line(Timers& clock) : rest(clock) {}
    std::deque<Link*> links;  ///< The first is connected, unless the line rests.
    bool resting = false;
    Timer rest;
  };
  void rest(const Address& remote, Time length);

  std::chrono::sys_time<Time> epoch_;
  std::map<Address, Line> lines_;
};

/// A TCP connection that the role opens. Destroying it closes it.
class Link {
 public:
  /// It is given each piece that arrives, and last an empty one. It may destroy the link.
  using Receiver = std::function<void(std::string_view bytes)>;

  Link(Node& node, Address remote, Receiver receiver);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  void send(std::string_view bytes);

 private:
  friend class Node;
  [[nodiscard]] Flow flow() const { return {Transport::tcp, node_.local, remote_}; }

  Node& node_;
  Address remote_;
  Receiver receiver_;
  std::string unsent_;
  bool connected_ = false;
  bool ended_ = false;
};

/// One HTTP request on a connection of its own. Destroying it gives the request up.
class HttpCall {
 public:
  /// It is called once, with a status of 0 if no response came. It may destroy the call.
  using Receiver = std::function<void(const Http& response)>;

  HttpCall(Node& node, const Address& server, Http request, Receiver receiver);

 private:
  void take(std::string_view bytes);

  Receiver receiver_;
  HttpStream stream_{false};
  std::optional<Link> link_;
};

/// Makes a role of a `Core`, which is built from a node and a configuration, and takes inputs. The stimulus "restart"
/// builds it anew.
template <class Core, class Config>
class Shell : public Role {
 public:
  Shell(Config config, const Surroundings& surroundings)
      : config_(std::move(config)), node_(config_.listen, surroundings) {
    core_.emplace(node_, config_);
  }

  Outputs handle(Time now, const Input& input) override {
    node_.timers.advance(now);
    const auto* const stimulus = std::get_if<Signal>(&input);
    if (stimulus != nullptr && stimulus->name == "restart") {
      core_.emplace(node_, config_);
    } else if (!node_.pass_to_link(input)) {
      core_->take(input);
    }
    return std::exchange(node_.outputs, {});
  }
  [[nodiscard]] std::optional<Time> deadline() const override { return node_.timers.deadline(); }
  [[nodiscard]] std::vector<Address> addresses() const override { return {node_.local}; }

 private:
  Config config_;
  Node node_;
  std::optional<Core> core_;
};

/// A value of a stimulus, or an empty string.
std::string value_of(const Signal& stimulus, const std::string& name);

}  // namespace mayday::supl
