// Turns the abstract messages of the P-CSCF's models into steps of a vector.

#include <set>

#include <fmt/core.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;
using machines::check::Message;
using machines::check::Time;

constexpr int peers_for_e_cscfs = 3;

json::object object_of(std::string_view key, json::value value) {
  json::object object;
  object[key] = std::move(value);
  return object;
}

class PcscfWriter {
 public:
  explicit PcscfWriter(std::map<std::string, std::string> words) : words_(std::move(words)) {}

  Result<json::object> write(const machines::check::TimedRun& run) {
    if (std::stoi(word("e-cscfs", "1")) > peers_for_e_cscfs)
      return Error{"the run has more E-CSCFs than there are peers"};
    if (has("caller") && word("caller") != "unregistered") {
      register_ue(word("caller") == "emergency-registered", 600);
      if (word("caller") == "registered") take_subscription();
    }
    Time now{0};
    for (const auto& happening : run.history()) {
      if (!run.model().description().actions[happening.action].timer) {
        wait(happening.at - std::exchange(now, happening.at));
        input(happening.log.input);
      } else if (!happening.log.outputs.empty()) {
        wait(happening.at - std::exchange(now, happening.at));
      }
      for (const auto& message : happening.log.outputs) output(message);
    }
    wait(run.now() - now);
    step("expect_none", object_of("to", "*"));
    // Silence proves nothing unless the product is there.
    if (std::ranges::none_of(steps_, [](auto& one) { return one.as_object().contains("expect"); }))
      register_ue(true, 600);
    return json::object{{"role", "pcscf"},
                        {"profile", "visited-two-e-cscfs"},
                        {"config", settings()},
                        {"transport", word("upstream", "udp")},
                        {"steps", steps_}};
  }

 private:
  [[nodiscard]] bool has(const std::string& key) const { return words_.contains(key); }
  [[nodiscard]] std::string word(const std::string& key, const std::string& fallback = "") const {
    return has(key) ? words_.at(key) : fallback;
  }
  [[nodiscard]] std::string downstream_param() const { return word("downstream") == "tcp" ? ";transport=tcp" : ""; }
  [[nodiscard]] std::string domain() const { return has("private_traffic") ? "branch.example" : "ims.example"; }

  void step(std::string_view kind, json::value content) { steps_.emplace_back(object_of(kind, std::move(content))); }

  void wait(Time length) {
    if (length > Time(0)) step("wait", json::string(fmt::format("{}ms", length.count())));
  }

  [[nodiscard]] json::object settings() const {
    json::array e_cscfs;
    for (int i = 1; i <= std::stoi(word("e-cscfs", "1")); ++i) {
      e_cscfs.emplace_back(fmt::format("sip:127.0.0.1:{}{};lr", 6000 + i, downstream_param()));
    }
    auto config = object_of("e_cscfs", e_cscfs);
    if (has("s_cscf_policy")) config["route_via_s_cscf"] = true;
    if (has("policy_rejects")) config["reject_emergency"] = "always";
    if (has("private_traffic")) config["detect_private_emergency"] = has("detect_private");
    return config;
  }

  void register_ue(bool sos, int seconds) {
    const auto user = fmt::format("<sip:alice@{}>", domain());
    const auto contact =
        fmt::format("Contact: <sip:alice@${{ue}}${{transport-param}}{}>;expires={}", sos ? ";sos" : "", seconds);
    step("send", {{"from", "ue"},
                  {"as", "register"},
                  {"request", "REGISTER"},
                  {"uri", "sip:" + domain()},
                  {"headers", json::array{"From: " + user + ";tag=1", "To: " + user, contact}}});
    step("expect", {{"to", "s-cscf"}, {"as", "register-in"}, {"sip", object_of("method", "REGISTER")}});
    step("send", {{"from", "register-in"},
                  {"reply", 200},
                  {"headers", json::array{contact, "Service-Route: <sip:${s-cscf}" + downstream_param() + ";lr>"}}});
    step("expect", {{"to", "ue"}, {"sip", {{"answers", "register"}, {"status", 200}}}});
  }

  // Refused, so that the subscription leaves no timer that the model does not have.
  void take_subscription() {
    step("expect", {{"to", "s-cscf"}, {"as", "subscribe"}, {"sip", object_of("method", "SUBSCRIBE")}});
    step("send", {{"from", "subscribe"}, {"reply", 403}});
  }

  void send_request(const std::string& method) {
    const auto* const uri = has("listed")
                                ? (has("dialled") ? "tel:112;phone-context=ims.example" : "urn:service:sos")
                                : (has("dialled") || !has("caller") ? "sip:bob@ims.example" : "urn:service:counseling");
    const auto* const plmn = has("attached_here") ? "00101" : has("roaming_at_home") ? "00201" : nullptr;
    json::object send{{"from", "ue"}, {"as", "request"}, {"request", method}, {"uri", uri}, {"auto_ack", false}};
    if (has("cs_media")) send["body"] = "cs-audio";
    if (plmn != nullptr) {
      send["headers"].emplace_array().emplace_back(
          fmt::format("P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp={}00010000001", plmn));
    }
    step("send", send);
  }

  void input(const Message& message) {
    const auto& what = message.what;
    const auto& from = message.from;
    if (what == "bearer-refused") {
      step("stimulus", {{"name", what}, {"with", object_of("call_id", "${request:Call-ID}")}});
    } else if (what == "undeliverable") {
      step("undeliverable", json::string(from + "/" + word("method")));
    } else if (from != "ue") {
      step("send", {{"from", from + "/" + what.substr(4)}, {"reply", std::stoi(what)}});
    } else if (what.starts_with("REGISTER")) {
      register_ue(word("contact") == "sos", what == "REGISTER" ? 600 : 0);
    } else if (what == "ACK") {
      step("send", {{"from", "ue"}, {"ack", "final"}});
    } else if (what == "CANCEL") {
      step("send", {{"from", "ue"}, {"as", "cancel"}, {"cancel", "request"}});
    } else if (has("caller") && std::exchange(requested_, true)) {
      step("send", {{"from", "ue"}, {"repeat", "request"}});
    } else {
      if (!has("caller")) seen_.clear();
      send_request(what);
    }
  }

  void output(const Message& message) {
    if (message.to == "ue") {
      to_caller(message);
    } else if (message.what == "SUBSCRIBE") {
      take_subscription();
    } else {
      to_next_hop(message);
    }
  }

  void to_caller(const Message& message) {
    const bool of_cancel = message.what.ends_with("CANCEL");
    json::object expect{{"to", "ue"}};
    auto test = object_of("answers", of_cancel ? "cancel" : "request");
    const bool has_status = is_digit(message.what.front());
    if (has_status) test["status"] = std::stoi(message.what);
    if (!has_status || !seen_.insert(fmt::format("{} {}", message.what, message.transaction)).second) {
      expect["retransmission"] = true;
    } else if (!of_cancel && message.what >= "200" && !std::exchange(has_final_, true)) {
      expect["as"] = "final";
    }
    expect["sip"] = test;
    step("expect", expect);
  }

  void to_next_hop(const Message& message) {
    const auto label = message.to + "/" + message.what;
    // A new try at a hop starts that hop's ACK and CANCEL afresh too.
    if (message.transaction < 0 && message.what != "ACK") {
      std::erase_if(seen_, [&](const std::string& known) { return known.starts_with(message.to); });
    }
    json::object expect{{"to", message.to}};
    if ((message.transaction < 0 && message.what == "ACK") || seen_.insert(label).second) {
      expect["as"] = label;
    } else {
      expect["retransmission"] = true;
    }
    expect["sip"] = object_of("method", json::string(message.what));
    step("expect", expect);
    // The model of registrations only asks whether the request gets there.
    if (!has("caller")) {
      step("send", {{"from", label}, {"reply", 200}});
      step("expect", {{"to", "ue"}, {"sip", {{"answers", "request"}, {"status", 200}}}});
    }
  }

  std::map<std::string, std::string> words_;
  json::array steps_;
  std::set<std::string> seen_;  ///< To tell a repeat from a new message as the runner does.
  bool requested_ = false;
  bool has_final_ = false;
};

}  // namespace

Result<json::object> pcscf_scenario(const machines::check::TimedRun& run, const ReplayHeading& /*heading*/) {
  return PcscfWriter(run.model().configuration(run.first_state())).write(run);
}

}  // namespace mayday::conformance
