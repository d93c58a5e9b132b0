#include <boost/json/parse.hpp>
#include <fmt/core.h>

#include "mayday/conformance/generate/proxy_writer.hpp"
#include "mayday/conformance/generate/replay.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;
using machines::check::TimedRun;

/// For the model authorisation.
class AuthorisationWriter : public ProxyWriter {
 public:
  using ProxyWriter::ProxyWriter;

  json::object for_pcscf() {
    role_ = "pcscf";
    add(fmt::format(R"([{{"include": "registered"}},
      {{"expect": {{"to": "s-cscf", "as": "subscribe", "sip": {{"method": "SUBSCRIBE"}}}}}},
      {{"send": {{"from": "subscribe", "as": "subscribed", "reply": 200, "headers": ["Expires: 3600"]}}}},
      {{"send": {{"from": "s-cscf", "as": "notify", "request": "NOTIFY", "dialog": "subscribed",
        "headers": ["Event: reg", "Subscription-State: active"], "body": {{"type": "application/reginfo+xml", "lines": [
        "<reginfo xmlns='urn:ietf:params:xml:ns:reginfo' version='0' state='full'>",
        "<registration aor='sip:alice@ims.example' id='1' state='active'>",
        "<actions xmlns='urn:ietf:params:xml:ns:common-policy'>",
        "<rph xmlns='urn:3gpp:ns:extRegInfo:1.0' ns='wps' val='{}'/></actions></registration></reginfo>"]}}}}}},
      {{"expect": {{"to": "s-cscf", "sip": {{"answers": "notify", "status": 200}}}}}}])",
                    has("subscribed") ? 1 : 4));
    return write(role_, "ue", "pcscf-priority", only("esnet", false));
  }

  json::object for_s_cscf() {
    role_ = "s-cscf";
    return write(
        role_, "pcscf", "s-cscf-subscribers",
        only("subscribers", json::array(1, has("for_as") ? "sip:alice@ims.example" : "sip:carol@ims.example")));
  }

  json::object for_as() {
    role_ = "priority-as";
    json::object account{{"name", "4001"}, {"pin", "2718"}, {"values", "ets.1"}};
    if (has("by_profile")) account["identities"] = json::array(1, "sip:alice@ims.example");
    return write(role_, "core", role_,
                 {{"accounts", json::array(1, account)}, {"max_attempts", 1}, {"lockout_s", 86'400}});
  }

  [[nodiscard]] bool has_pcscf() const { return has("pcscf_support"); }

 private:
  void compose(const Words& words, json::object& send, json::array& headers) override {
    if (!send.contains("request") || words.has("in-dialog")) return;
    send["uri"] = words.has("sos")                ? "urn:service:sos"
                  : words.has("dial-string")      ? "sip:*2725550199@ims.example"
                  : words.has("bare-dial-string") ? "sip:*272@ims.example"
                                                  : "sip:bob@ims.example";
    if (role_ != "pcscf") headers.emplace_back("P-Asserted-Identity: <sip:alice@ims.example>");
    if (role_ == "priority-as" && (words.has("right-pin") || words.has("wrong-pin"))) {
      headers.emplace_back(
          fmt::format("Proxy-Authorization: ${{digest/challenge/4001/{}}}", words.has("right-pin") ? 2718 : 3141));
    }
  }

  void judge(const Words& /*words*/, json::object& /*test*/, json::object& /*headers*/) override {}

  [[nodiscard]] std::string peer_for(const std::string& party) const override {
    return party == "callee" || party == "core" ? "next" : party;
  }

  std::string role_;
};

/// For the model signed-priority.
class SignedWriter : public ProxyWriter {
 public:
  using ProxyWriter::ProxyWriter;

  json::object for_signer() {
    signer_ = true;
    return write("signer", has("vouched") ? "core" : "stranger", has("signable") ? "signer" : "signer-expired", {});
  }

  json::object for_receiver() {
    if (!has("mps")) return write("transit", "outside", has("agreed") ? "transit-plain" : "transit-no-agreement", {});
    return write("verifier", "outside", has("rejects") ? "verifier-rejects" : "verifier",
                 only("fetch", only("hosts", json::array(1, "certs.example"))));
  }

 private:
  void sign(std::string_view label, std::string_view key, const Words& words) {
    add(fmt::format(
        R"({{"sign": {{"as": "{}", "key": "{}", "claims": {{"orig": {{"tn": "{}"}}, "dest": {},
            "rph": {{"auth": ["{}"]}}}}}}}})",
        label, key, caller(words),
        words.has("sos") ? R"({"uri": ["urn:service:sos"]})" : fmt::format(R"({{"tn": ["{}"]}})", callee(words)),
        words.values.empty() ? "ets.0" : words.values.front()));
  }

  static std::string_view caller(const Words& words) { return words.has("other-caller") ? "15550101" : "15550100"; }
  [[nodiscard]] std::string_view callee(const Words& words) const {
    return signer_ && !has("permitted") ? "19990199" : words.has("other-callee") ? "15550198" : "15550199";
  }

  void aside(const machines::check::Message& message) override {
    if (signer_) return;
    if (message.what == "certificate") {
      add(R"({"stimulus": {"name": "certificate", "with": {"url": "https://certs.example/remote.pem",
          "pem": "${keys/remote.pem}"}}})");
    } else if (const Words words(message.what); message.from == "signer" && words.has("token")) {
      sign("token", has("remote") ? "remote" : "origin", words);
    }
  }

  void compose(const Words& words, json::object& send, json::array& headers) override {
    if (!send.contains("request")) return;
    send["uri"] = words.has("sos") ? "urn:service:sos" : fmt::format("tel:+{}", callee(words));
    headers.emplace_back(fmt::format("From: <tel:+{}>;tag=1", caller(words)));
    if (signer_ && has("stale_date")) headers.emplace_back("Date: ${date-120}");
    if (words.has("passed")) headers.emplace_back("Priority-Verstat: RPH-Validation-Passed");
    if (words.has("token")) headers.emplace_back("Identity: ${token}");
    if (!words.has("forged-token")) return;
    sign("forged", "rogue", words);
    headers.emplace_back("Identity: ${forged}");
  }

  void judge(const Words& words, json::object& test, json::object& headers) override {
    headers["Priority-Verstat"] = exactly(words.has("passed")     ? "RPH-Validation-Passed"
                                          : words.has("failed")   ? "RPH-Validation-Failed"
                                          : words.has("no-token") ? "No-RPH-Validation"
                                                                  : "");
    if (signer_)
      test["passport"] =
          words.has("token") ? json::parse(R"({"key": "origin", "claims": {"/rph/auth": ["ets.2"]}})") : false;
  }

  [[nodiscard]] std::string peer_for(const std::string& /*party*/) const override { return "next"; }

  bool signer_ = false;
};

}  // namespace

Result<json::object> priority_scenario(const TimedRun& run, const ReplayHeading& heading) {
  const auto table = heading.table != nullptr ? heading.table->name : "";
  // Both CSCFs run one table, so the requirement has to say which is meant.
  const auto role = spec::requirement(heading.requirements.front()).role;
  if (heading.listed->name == "signed-priority") {
    SignedWriter writer(run);
    return table == "signing" ? writer.for_signer() : writer.for_receiver();
  }
  AuthorisationWriter writer(run);
  if (table == "pin") return writer.for_as();
  return role == "s-cscf" || !writer.has_pcscf() ? writer.for_s_cscf() : writer.for_pcscf();
}

}  // namespace mayday::conformance
