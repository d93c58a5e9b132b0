#include <fmt/core.h>

#include "mayday/conformance/generate/relay_writer.hpp"

namespace mayday::conformance {
namespace {

// Where the model has an INFO go unanswered, a 408 stands in for the 32 seconds of waiting.
class AlgRelayWriter : public RelayWriter {
 public:
  boost::json::object write(const machines::check::TimedRun& run) override {
    starts_by_itself_ = run.model().description().tables.front()->name == "registrant";
    add(starts_by_itself_ ? R"({"expect": {"to": "server", "as": "ue-0-out", "sip": {"method": "REGISTER"}}})"
                          : R"({"include": "relay-up"})");
    for (const auto& happening : run.history()) {
      take(happening.log.input);
      for (const auto& message : happening.log.outputs) take(message);
    }
    const bool has_password = run.model().configuration(run.first_state()).contains("password");
    auto scenario = finish("relay", "relay-unicast", {"REGISTER", "INVITE", "INFO", "BYE"},
                           {"{}", R"({"frame": "multicast"})", R"({"frame": "announce"})"});
    if (has_password)
      scenario["config"] = {{"users",
                             {{{"identity", "sip:alice@mcptt.example"}, {"password", "pc5-alice"}},
                              boost::json::object{{"identity", "sip:bob@mcptt.example"}},
                              boost::json::object{{"identity", "sip:carol@mcptt.example"}}}}};
    return scenario;
  }

 private:
  void take(const Message& message) {
    enter(message);
    const Words words(message.what);
    set("text", words.has("msk") ? "under the MSK" : "under the group key");
    if (message.to == "relay") {
      message.from.empty()       ? at_relay(message, words)
      : message.from == "server" ? from_server(message, words)
                                 : from_ue(words);
    } else if (message.from == "relay") {
      message.to == "server" ? to_server(message, words) : to_ue(words);
    }
  }

  void at_relay(const Message& message, const Words& words) {
    if (words.method == "register" && !starts_by_itself_) add(R"({"stimulus": {"name": "register"}})");
    if (words.method == "pc5")
      add(R"({"stimulus": {"name": "pc5", "with": {"group": "sip:@group@mcptt.example", "mode": "@mode"}}})");
    if (message.what == "its INFO is lost") add(R"([{"send": {"from": "@ue-info", "reply": 408}}, {"wait": "50ms"}])");
    if (message.what == "the INFO arrives") send_info("", R"(tmgi=\"@tmgi\")");
  }

  void send_info(std::string_view dialog, std::string_view attributes) {
    add(fmt::format(
        R"({{"send": {{"from": "server", "as": "@ue-told", "request": "INFO", {},
            "body": {{"type": "application/vnd.mayday.delivery+xml",
            "lines": ["<delivery xmlns=\"urn:x-mayday:relay:1\" group=\"sip:fire@mcptt.example\" {}/>"]}}}}}})",
        dialog.empty() ? R"("uri": "${own:Contact:uri}")" : dialog, attributes));
  }

  void from_ue(const Words& words) {
    if (words.method == "solicit") set("ue", "ue-1");
    if (words.method.starts_with("link-") || words.method == "solicit") {
      add(R"({"send": {"from": "@ue", "to": "relay-pc5", "datagram": {"frame": "@method", "from_id": "@id",
          "to_id": "0000f0"}}})");
    } else if (words.method == "REGISTER") {
      if (words.has("stranger")) set("user", "mallory");
      set("expires", words.has("ending") ? "0" : "600");
      add(R"({"send": {"from": "@ue", "as": "@ue-in", "request": "REGISTER", "uri": "sip:mcptt.example",
          "headers": ["From: <sip:@user@mcptt.example>;tag=1", "To: <sip:@user@mcptt.example>",
          "Expires: @expires"]}})");
    } else if (words.method == "INVITE") {
      add(R"({"send": {"from": "@ue", "as": "@ue-in", "request": "INVITE", "uri": "sip:@group@mcptt.example",
          "body": "relay-offer"}})");
    } else if (words.method == "ACK") {
      add(R"({"send": {"from": "@ue", "request": "ACK", "dialog": "@ue-response"}})");
    } else if (words.method == "INFO") {
      set("status", words.has("(lost)") ? "408" : "200");
      add(R"({"send": {"from": "@ue-info", "reply": @status}})");
    } else {
      add(R"({"send": {"from": "@ue", "to": "relay-media", "datagram": {"rtp": {"text": "up"}}}})");
    }
    add(R"({"wait": "50ms"})");
  }

  void from_server(const Message& message, const Words& words) {
    if (words.status == "401") {
      if (words.has("fresh")) ++sqn_;
      set("nonce", fmt::format("{}/{}", words.has("forged") ? "alice" : "relay", words.has("stale") ? 0 : sqn_));
      add(R"({"send": {"from": "@ue-out", "reply": 401,
          "headers": ["WWW-Authenticate: Digest realm=\"mcptt.example\", nonce=\"${aka-nonce/@nonce}\", algorithm=AKAv1-MD5, qop=\"auth\""]}})");
    } else if (words.status == "200" && words.method == "INVITE") {
      add(R"({"send": {"from": "@ue-out", "as": "@ue-answer", "reply": 200, "body": {"type": "application/sdp",
          "lines": ["v=0", "o=- 1 1 IN IP4 ${self.ip}", "s=-", "c=IN IP4 ${self.ip}", "t=0 0",
          "m=audio ${self.port} RTP/SAVP 0", "a=ssrc:@ssrc cname:group"]}}})");
    } else if (!words.status.empty()) {
      add(R"({"send": {"from": "@ue-out", "reply": @status}})");
    } else if (words.method == "SRTP") {
      add(R"({"send": {"from": "server", "to": "relay-media", "datagram": {"rtp": {"text": "@text",
          "sequence": @sequence, "ssrc": @ssrc}}}})");
    } else if (words.method == "embms") {
      add(R"({"send": {"from": "server", "to": "relay-media", "datagram": {"frame": "embms", "tmgi": "@tmgi",
          "rtp": {"text": "@text", "sequence": @sequence}}}})");
    } else if (message.transaction != 0) {
      send_info(R"("dialog": "@ue-answer")", words.has("msk") ? R"(tmgi=\"@tmgi\" msk=\"c2VhbGVk\")" : "");
    } else if (!words.has("tmgi")) {
      send_info("", "");
    }
    add(R"({"wait": "50ms"})");
  }

  void to_server(const Message& message, const Words& words) {
    if (std::exchange(starts_by_itself_, false)) return;
    if (words.method == "SRTP") return add(R"({"expect": {"to": "server", "datagram": {"rtp": {"text": "up"}}}})");
    if (!words.status.empty() || message.what == "no answer") {
      set("status", words.status.empty() ? "408" : words.status);
      return add(R"({"expect": {"to": "server", "sip": {"answers": "@ue-told", "status": @status}}})");
    }
    set("more", words.has("answer")   ? R"(, "aka": "relay")"
                : words.has("auts")   ? fmt::format(R"(, "aka": "relay/{}")", answered_sqn_)
                : words.has("ending") ? R"(, "headers": {"Expires": {"one": {"equals": "0"}}})"
                                      : "");
    if (words.has("answer")) answered_sqn_ = sqn_;
    add(R"({"expect": {"to": "server", "as": "@ue-out", "sip": {"method": "@method"@more}}})");
  }

  void to_ue(const Words& words) {
    if (words.method == "announce") set("ue", "ue-1");
    if (!words.status.empty()) {
      add(R"({"expect": {"to": "@ue", "as": "@ue-response", "sip": {"answers": "@ue-in", "status": @status}}})");
    } else if (words.method == "INFO") {
      add(fmt::format(R"({{"expect": {{"to": "@ue", "as": "@ue-info", "sip": {}}}}})",
                      delivery_test({{"l2-group", words.has("l2-group")}, {"msk", words.has("msk")}})));
    } else if (words.method == "BYE") {
      add(R"({"expect": {"to": "@ue", "sip": {"method": "BYE"}}})");
    } else if (words.method == "SRTP" || words.method == "multicast") {
      set("frame", words.method == "SRTP" ? "" : R"("frame": "multicast", )");
      add(R"({"expect": {"to": "@ue", "datagram": {@frame"rtp": {"text": "@text", "sequence": @sequence,
          "ssrc": @ssrc}}}})");
    } else {
      add(R"({"expect": {"to": "@ue", "datagram": {"frame": "@method"}}})");
    }
  }

  bool starts_by_itself_ = false;  ///< The model's first registration, which the product needs no stimulus for.
  int sqn_ = 0;
  int answered_sqn_ = 0;
};

}  // namespace

boost::json::object as_seen_by_relay(const machines::check::TimedRun& run) { return AlgRelayWriter().write(run); }

}  // namespace mayday::conformance
