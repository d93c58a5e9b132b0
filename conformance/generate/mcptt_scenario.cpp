// Turns a run of a first-to-answer model into the steps of a vector for one of its parties.

#include <ranges>

#include <fmt/core.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;
using machines::check::Message;
using machines::check::Time;
using machines::check::TimedRun;

constexpr std::array users{"alice", "bob", "carol", "dave"};

json::object with(std::string_view key, json::value value) {
  json::object object;
  object[key] = std::move(value);
  return object;
}

std::string id_of(std::string_view user) { return fmt::format("sip:{}@mcptt.example", user); }

/// The party that took the heading's row, or else a row of its table.
std::string party_for(const TimedRun& run, const ReplayHeading& heading) {
  for (const auto& happening : std::views::reverse(run.history())) {
    for (const auto* const row : heading.table != nullptr ? happening.rows : decltype(happening.rows)()) {
      const auto is_it = [&](const machines::Transition& one) { return &one == row; };
      if (heading.row != nullptr ? heading.row == row : std::ranges::any_of(heading.table->rows, is_it))
        return happening.log.input.to;
    }
  }
  return "server";
}

/// Whichever client of the model it stands for, the product is alice, and the other user of its call is bob.
class McpttWriter {
 public:
  McpttWriter(std::map<std::string, std::string> words, std::string party)
      : words_(std::move(words)), party_(std::move(party)), is_server_(party_ == "server") {}

  Result<json::object> write(const TimedRun& run) {
    if (std::stoul(words_.at("invitees")) >= users.size())
      return Error{"the run has more invitees than there are peers"};
    Time now{0};
    const auto wait_until = [&](Time then) {
      if (then > now) step("wait", json::string(fmt::format("{}ms", (then - std::exchange(now, then)).count())));
    };
    for (const auto& happening : run.history()) {
      if (happening.log.input.to != party_) continue;
      wait_until(happening.at);
      if (!run.model().description().actions[happening.action].timer) input(happening.log.input);
      for (const auto& message : happening.log.outputs) output(message);
    }
    wait_until(run.now());
    expect_no_more();

    auto config = with("answer_timeout_ms", is_server_ ? 48'000 : 80'000);
    if (has("unencrypted") && !is_server_) config["encrypt"] = false;
    return json::object{{"readings", with("pck-maker", json::string(words_.at("pck-maker")))},
                        {"role", is_server_ ? "mcptt-server" : "mcptt-client"},
                        {"profile", is_server_       ? "mcptt-server"
                                    : has("no_keys") ? "mcptt-client-expired"
                                                     : "mcptt-client"},
                        {"config", config},
                        {"steps", steps_}};
  }

 private:
  [[nodiscard]] bool has(const std::string& word) const { return words_.contains(word); }
  [[nodiscard]] std::string peer_of(const Message& message) const {
    return is_server_ ? users.at(message.transaction) : "server";
  }
  [[nodiscard]] std::string name_of_body(std::string_view kind, bool has_key) const {
    return fmt::format("mcptt-{}{}", kind, has_key ? "-pck" : has("unencrypted") && !is_server_ ? "-clear" : "");
  }

  void step(std::string_view kind, json::value content) { steps_.emplace_back(with(kind, std::move(content))); }

  void input(const Message& message) {
    const auto& what = message.what;
    if (what == "gets RTP" || what == "gets SRTP") return send_media(what == "gets SRTP");
    if (what.starts_with("gets ")) return send(what.substr(5), peer_of(message));
    auto stimulus = with("name", what == "calls"     ? "call"
                                 : what == "answers" ? "answer"
                                 : what == "talks"   ? "talk"
                                                     : "hang-up");
    if (what == "calls") stimulus["with"] = with("to", json::string(id_of("bob") + " " + id_of("carol")));
    if (what == "talks") stimulus["with"] = with("text", "over");
    step("stimulus", stimulus);
  }

  void send_media(bool is_protected) {
    json::object rtp{{"text", "over"}, {"sequence", ++packets_}};
    if (is_protected) rtp.insert({{"key", key_label_}, {"cs_id", party_ == "alice" ? 1 : 0}});
    step("send", {{"from", "media"}, {"to", "mcptt-media"}, {"rtp", rtp}});
  }

  void send(const std::string& what, const std::string& peer) {
    const bool has_key = what.find("PCK") != std::string::npos;
    const auto word = what.substr(0, what.find_first_of(" ,"));
    json::object send{{"from", peer}};
    std::string label = fmt::format("{}/own-{}", peer, word);
    if (is_digit(word.front())) {
      const bool of_invite = what.substr(4).starts_with("INVITE");
      send = {{"from", peer + (of_invite ? "/INVITE" : "/UPDATE")},
              {"reply", word == "1xx"   ? 180
                        : word == "4xx" ? 486
                                        : std::stoi(word)}};
      if (word == "200") send["body"] = name_of_body(is_server_ ? "audio" : of_invite ? "selected" : "media", has_key);
      if (word == "200" && of_invite) label = peer + "/dialog";
    } else if (word == "INVITE") {
      invite(send);
    } else if (word == "CANCEL") {
      send["cancel"] = peer + "/own-INVITE";
    } else {
      send.insert({{"request", word}, {"dialog", peer + "/dialog"}});
      if (word == "UPDATE") send["body"] = name_of_body(is_server_ ? "audio" : "media", has_key);
    }
    if (what.find("redirect") != std::string::npos)
      send["body"] = has("no_common_kms") ? "mcptt-redirect-unknown" : "mcptt-redirect";
    send["as"] = label;
    if (has_key) send["mikey"] = key_from(peer, label);
    step("send", send);
  }

  void invite(json::object& send) const {
    send.insert({{"request", "INVITE"}, {"uri", is_server_ ? "sip:mcptt@ims.example" : "sip:alice@ims.example"}});
    std::string body = is_server_ ? "mcptt-call-" + words_.at("invitees")
                                  : name_of_body("invitation", false) +
                                        (words_.at("pck-maker") == "caller" && !has("unencrypted") ? "-indicated" : "");
    if (has(is_server_ ? "wrong_csk" : "invitee_csk"))
      body = is_server_ ? "mcptt-call-under-csk" : "mcptt-invitation-under-csk";
    if (has(is_server_ ? "other_session" : "invitee_refuses"))
      body = is_server_ ? "mcptt-call-private" : "mcptt-invitation-private";
    if (has("nobody_listed")) body = "mcptt-call-unknown";
    send["body"] = body;
    if (has("stranger")) send["headers"] = json::array{"From: <sip:stranger@ims.example>;tag=1"};
  }

  json::object key_from(const std::string& peer, const std::string& label) {
    if (is_server_) return {{"from", id_of(peer)}, {"to", id_of(peer == "alice" ? "bob" : "alice")}};
    json::object mikey{{"from", id_of(has("substituted") ? "carol" : "bob")}, {"to", id_of("alice")}};
    if (has("no_common_kms") || (has("redirected") && key_label_.empty())) mikey["from_kms"] = "kms-3.example";
    key_label_ = label;
    return mikey;
  }

  void output(const Message& message) {
    const auto& what = message.what;
    if (message.to == "media") {
      auto rtp = with("text", "over");
      if (what == "SRTP") rtp.insert({{"key", key_label_}, {"cs_id", party_ == "alice" ? 0 : 1}});
      return step("expect", {{"to", "media"}, {"rtp", rtp}});
    }
    const auto peer = peer_of(message);
    const auto word = what.substr(0, what.find_first_of(" ,"));
    const auto label = peer + (what.starts_with("200 INVITE") ? "/dialog" : "/" + word);
    auto test = is_digit(word.front()) ? json::object{{"answers", fmt::format("{}/own-{}", peer, what.substr(4, 6))},
                                                      {"status", std::stoi(word)}}
                                       : with("method", json::string(word));
    auto bodies = with("key", false);
    if (what.ends_with("PCK")) {
      bodies["key"] = json::object();
      key_label_ = label;
    }
    if (what.ends_with("redirect")) bodies["redirect"] = json::object();
    test["mcptt"] = bodies;
    step("expect", {{"to", peer}, {"as", label}, {"sip", test}});
  }

  // The models leave out what the transactions send of their own accord, and the responses that change nothing.
  void expect_no_more() {
    const auto* const peer = is_server_ ? "alice" : "server";
    if (std::ranges::none_of(steps_, [](auto& one) { return one.as_object().contains("expect"); })) {
      step("send", {{"from", peer}, {"as", "ping"}, {"request", "OPTIONS"}, {"uri", "sip:ims.example"}});
      step("expect", {{"to", peer}, {"sip", {{"answers", "ping"}, {"status", 200}}}});
    }
    for (const auto* const method : {"INVITE", "CANCEL", "BYE", "UPDATE", "INFO"})
      step("expect_none", {{"to", "*"}, {"sip", with("method", method)}});
    step("expect_none", {{"to", "*"}, {"sip", {{"method", "INVITE"}, {"status", "final"}}}});
    step("expect_none", {{"to", "*"}, {"sip", {{"method", "UPDATE"}, {"status", 200}}}});
    if (!is_server_) step("expect_none", {{"to", "*"}, {"rtp", json::object()}});
  }

  std::map<std::string, std::string> words_;
  std::string party_;
  bool is_server_;
  json::array steps_;
  std::string key_label_;  ///< Of the last message with a PCK.
  int packets_ = 0;
};

}  // namespace

Result<json::object> mcptt_scenario(const TimedRun& run, const ReplayHeading& heading) {
  return McpttWriter(run.model().configuration(run.first_state()), party_for(run, heading)).write(run);
}

}  // namespace mayday::conformance
