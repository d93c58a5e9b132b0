#include <boost/json/parse.hpp>
#include <fmt/core.h>

#include "mayday/conformance/generate/proxy_writer.hpp"
#include "mayday/conformance/generate/replay.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

class IbcfWriter : public ProxyWriter {
 public:
  using ProxyWriter::ProxyWriter;

  json::object scenario() {
    json::object neighbour{{"hosts", json::array(1, "127.0.0.11")},
                           {"trusted", has("trusted")},
                           {"always_private", has("always_private")},
                           {"append_orig", has("append_orig")}};
    if (has("may_be_private")) neighbour["private_network"] = "corp.example";
    json::object settings{{"neighbours", json::array(1, neighbour)}, {"gateway", has("gateway")}};
    if (has("session_timer")) settings["session_timer"] = only("interval_s", 90);
    return write("ibcf", "trusted", "ibcf-entry", settings);
  }

 private:
  static std::string_view network(const Words& words) {
    return words.has("private") ? "corp.example" : words.has("foreign-private") ? "other.example" : "";
  }

  void compose(const Words& words, json::object& send, json::array& headers) override {
    if (words.status.starts_with('3'))
      headers.emplace_back(words.has("proxy") ? "Contact: <sip:${proxy}>" : "Contact: <tel:+15550199>");
    if (words.has("interval")) headers.emplace_back("Session-Expires: 90;refresher=uas");
    if (!send.contains("request") || words.has("in-dialog")) return;
    send["uri"] = words.has("sos")           ? "urn:service:sos"
                  : words.has("dial-string") ? "sip:*2725550199@ims.example"
                                             : "sip:bob@ims.example";
    headers.emplace_back(fmt::format("Route: <sip:${{ibcf}};lr{}>", words.has("own-route-orig") ? ";orig" : ""));
    if (words.has("further-route"))
      headers.emplace_back(fmt::format("Route: <sip:${{s-cscf}};lr{}>", words.has("orig") ? ";orig" : ""));
    if (words.has("charging")) headers.emplace_back("P-Charging-Vector: icid-value=1");
    if (!network(words).empty()) headers.emplace_back(fmt::format("P-Private-Network-Indication: {}", network(words)));
  }

  void judge(const Words& words, json::object& /*test*/, json::object& headers) override {
    headers["Session-Expires"] = exactly(words.has("interval") ? "90" : "");
    if (!words.status.empty() || words.method == "CANCEL") return;
    headers["P-Charging-Vector"] = only("absent", !words.has("charging"));
    headers["P-Private-Network-Indication"] = exactly(network(words));
    headers["Route"] = only(words.has("orig") ? "any" : "none", json::parse(R"({"uri_params": {"orig": true}})"));
  }

  void aside(const machines::check::Message& message) override {
    if (message.what == "release") add(R"({"stimulus": {"name": "release", "with": {"call_id": "${unique}-call-1"}}})");
  }

  [[nodiscard]] std::string peer_for(const std::string& party) const override { return party; }
};

}  // namespace

Result<json::object> ibcf_scenario(const machines::check::TimedRun& run, const ReplayHeading& /*heading*/) {
  return IbcfWriter(run).scenario();
}

}  // namespace mayday::conformance
