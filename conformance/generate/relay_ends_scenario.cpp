// The two ends of a relayed session: the server, and a Remote UE.

#include <fmt/core.h>

#include "mayday/conformance/generate/relay_writer.hpp"

namespace mayday::conformance {
namespace {

// Each user stays registered at the server from its first registration on.
class ServerWriter : public RelayWriter {
 public:
  boost::json::object write(const machines::check::TimedRun& run) override {
    add(R"({"include": "relay-direct"})");
    for (const auto& happening : run.history()) {
      take(happening.log.input);
      for (const auto& message : in_order_of_joining(happening.log.outputs)) take(message);
    }
    return finish("group-server", "group-server", {"INFO", "BYE"}, {"{}", R"({"frame": "embms"})"});
  }

 private:
  // The model goes through the members by their numbers, and the server as they joined.
  [[nodiscard]] std::vector<Message> in_order_of_joining(std::vector<Message> messages) const {
    std::erase_if(messages, [](const Message& one) { return one.from != "server" && one.to != "server"; });
    const auto is_for_member = [](const Message& one) { return one.what.starts_with("INFO") && one.transaction != 0; };
    const auto first = std::ranges::find_if(messages, is_for_member);
    std::ranges::sort(first, std::find_if_not(first, messages.end(), is_for_member), {},
                      [&](const Message& one) { return joined_.at(one.transaction); });
    return messages;
  }

  void take(const Message& message) {
    enter(message);
    const Words words(message.what);
    if (message.from == "server") return from_server(message, words);
    if (message.to != "server") return;
    if (words.method == "talk" || words.method == "embms") {
      set("with", words.method == "talk"   ? R"("text": "over")"
                  : words.has("multicast") ? R"("mode": "multicast")"
                                           : R"("mode": "unicast")");
      add(R"({"stimulus": {"name": "@method", "with": {"group": "sip:@group@mcptt.example", @with}}})");
    } else if (words.method == "INVITE") {
      add(R"({"send": {"from": "relay", "as": "invite", "request": "INVITE", "uri": "sip:@group@mcptt.example",
          "headers": ["From: <sip:@user@mcptt.example>;tag=1"], "body": "relay-offer"}})");
    } else if (words.method == "ACK" || words.method == "BYE") {
      add(R"([{"send": {"from": "relay", "request": "@method", "dialog": "@ue-ok"}}, {"wait": "50ms"}])");
    } else if (words.method != "REGISTER" && words.method != "SRTP") {
      set("status", message.what == "200 INFO" ? "200" : "408");
      add(R"([{"send": {"from": "@ue-info", "reply": @status}}, {"wait": "50ms"}])");
    }
  }

  void from_server(const Message& message, const Words& words) {
    if (message.what == "200 REGISTER" && registered_.insert(message.transaction).second) {
      add(R"({"include": "relay-behind", "with": {"user": "@user"}})");
    } else if (words.method == "INVITE") {
      joined_.at(message.transaction) = ++sessions_;
      add(R"({"expect": {"to": "relay", "as": "@ue-ok", "sip": {"answers": "invite", "status": @status}}})");
    } else if (words.method == "INFO") {
      add(fmt::format(R"({{"expect": {{"to": "relay", "as": "@ue-info", "sip": {}}}}})",
                      delivery_test({{"tmgi", words.has("tmgi") || words.has("msk")}, {"msk", words.has("msk")}})));
    } else if (words.method == "SRTP") {
      add(R"({"expect": {"to": "relay", "datagram": {"rtp": {"text": "over", "key": "${opened/@user/@ue-ok}"}}}})");
    } else if (words.method == "embms") {
      add(R"({"expect": {"to": "relay", "datagram": {"frame": "embms", "tmgi": "${delivery/ue-0-info/tmgi}"}}})");
    }
  }

  std::set<int> registered_;
  std::array<int, 4> joined_{};
  int sessions_ = 0;
};

// It follows the UE's first session, whose group is the product's fire group. The product says back what it plays.
class UeWriter : public RelayWriter {
 public:
  explicit UeWriter(std::string ue) : ue_(std::move(ue)), group_(ue_ == "ue-3" ? "police" : "fire") {}

  boost::json::object write(const machines::check::TimedRun& run) override {
    add(R"({"include": "relay-ue-joined"})");
    for (const auto& happening : run.history()) {
      take(happening.log.input);
      for (const auto& message : happening.log.outputs) take(message);
    }
    return finish("remote-ue", "remote-ue", {"BYE"}, {"{}"});
  }

 private:
  void take(const Message& message) {
    enter(message);
    const Words words(message.what);
    if (message.to != ue_ && message.from != ue_) return;
    if (words.method == "ACK" || words.method == "BYE") ++milestones_;
    if (milestones_ != 1) return;
    const bool is_own = words.has(group_);
    set("key", std::to_string(!is_own ? 3 : words.has("msk") ? 10 + bearers : 1));
    if (message.what == "the INFO arrives") {
      add(std::exchange(info_, ""));
    } else if (message.what == "plays it") {
      add(R"({"expect": {"to": "relay", "datagram": {"rtp": {"text": "packet @sequence", "key": "${key/1}",
          "cs_id": 1}}}})");
    } else if (words.status == "200" && words.method == "INFO") {
      add(R"({"expect": {"to": "relay", "sip": {"answers": "info", "status": 200}}})");
    } else if (words.method == "INFO") {
      info_ = fmt::format(
          R"({{"send": {{"from": "relay", "as": "info", "request": "INFO", "dialog": "ok",
              "body": {{"type": "application/vnd.mayday.delivery+xml",
              "lines": ["<delivery xmlns=\"urn:x-mayday:relay:1\" group=\"sip:fire@mcptt.example\"{}{}/>"]}}}}}})",
          words.has("l2-group") ? fmt::format(R"( l2-group=\"e0{:04x}\")", ids[group_]) : "",
          words.has("msk") ? fmt::format(R"( tmgi=\"@tmgi\" msk=\"${{sealed/alice/{}}}\")", 10 + bearers) : "");
    } else if (message.to == ue_ && (words.method == "SRTP" || words.method == "multicast")) {
      set("port", words.method == "SRTP" ? "media" : "pc5");
      set("frame", words.method == "SRTP"
                       ? ""
                       : fmt::format(R"("frame": "multicast", "from_id": "0000f0", "to_id": "e{}{:04x}", )",
                                     is_own ? 0 : 1, ids[group_]));
      add(R"([{"send": {"from": "relay", "to": "remote-ue-@port",
          "datagram": {@frame"rtp": {"text": "packet @sequence", "sequence": @sequence, "key": "${key/@key}"}}}},
          {"wait": "50ms"}])");
    }
  }

  std::string ue_;
  std::string group_;
  std::string info_;    ///< The step for the INFO that is on its way.
  int milestones_ = 0;  ///< The ACKs and BYEs so far.
};

}  // namespace

boost::json::object as_seen_by_server(const machines::check::TimedRun& run) { return ServerWriter().write(run); }
boost::json::object as_seen_by_ue(const machines::check::TimedRun& run, const std::string& ue) {
  return UeWriter(ue).write(run);
}

}  // namespace mayday::conformance
