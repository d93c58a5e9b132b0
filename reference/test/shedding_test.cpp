// Who is refused at a cap, as docs/limits.md has it.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "mayday/reference/emergency/pcscf.hpp"
#include "mayday/reference/ibcf/ibcf.hpp"
#include "mayday/reference/sip/builders.hpp"

namespace mayday {
namespace {

/// A proxy whose next hop accepts every request at once.
class Crowded {
 public:
  explicit Crowded(std::unique_ptr<Role> role) : role_(std::move(role)) {}

  /// The final response to a new request from this host.
  sip::Message ask(const std::string& ip, std::string_view method, const std::string& uri,
                   std::initializer_list<std::pair<const char*, std::string>> fields = {}) {
    const sip::DialogState parties{std::to_string(++serial_), "<sip:" + ip + "@ims.example>;tag=a",
                                   method == "REGISTER" ? "<sip:" + ip + "@ims.example>" : "<" + uri + ">", uri};
    auto request = parties.make_request(method, 1);
    request.append("Contact", "<sip:" + ip + ">");
    for (const auto& [name, value] : fields) request.set(name, value);
    return exchange(ip, request);
  }

  int call(const std::string& ip, const std::string& uri, const std::string& priority = "") {
    return (priority.empty() ? ask(ip, "INVITE", uri) : ask(ip, "INVITE", uri, {{"Resource-Priority", priority}}))
        .status();
  }

  int hang_up(const std::string& ip, const sip::Message& answer) {
    return exchange(ip, sip::DialogState::of_client(answer).make_request("BYE", 2)).status();
  }

 private:
  sip::Message exchange(const std::string& ip, sip::Message request) {
    request.prepend("Via", fmt::format("SIP/2.0/UDP {};branch=z9hG4bK{}", ip, ++serial_));
    std::vector<Bytes> inputs{{{Transport::udp, {"192.0.2.1", 5060}, {ip, 5060}}, request.text()}};
    auto last = sip::Message::response(100);
    for (std::size_t next = 0; next < inputs.size(); ++next) {
      for (const auto& output : role_->handle(Time(0), inputs[next])) {
        const auto* const bytes = std::get_if<Bytes>(&output);
        if (bytes == nullptr) continue;
        const auto message = sip::parse_message(bytes->data).message;
        if (!message.is_request()) last = message;
        if (!message.is_request() || message.method() == "SUBSCRIBE") continue;
        auto answer = sip::make_response(message, 200, "b");
        answer.copy(message, "Record-Route");
        answer.append("Contact", message.method() == "REGISTER" ? std::string(message.first("Contact"))
                                                                : "<sip:" + bytes->flow.remote.ip + ">");
        inputs.push_back({bytes->flow, answer.text()});
      }
    }
    return last;
  }

  std::unique_ptr<Role> role_;
  std::uint32_t serial_ = 0;
};

Json with_cap(const std::string& cap, const std::string& members) {
  return *Json::parse(R"({"listen": "192.0.2.1:5060", "esnet": "esnet.1",
                          "priority": {"namespaces": ["ets"], "dial_strings": ["*272"], "temporary": ["ets.4"]}, )" +
                          members + ", " + cap + "}",
                      "test");
}

Crowded pcscf_with(const std::string& cap) {
  return Crowded(*emergency::make_pcscf(with_cap(cap, R"("e_cscfs": ["sip:192.0.2.21"], "registrar": "sip:192.0.2.30",
                                                         "emergency_numbers": {"112": "urn:service:sos"})"),
                                        "seed"));
}

Crowded ibcf_with(const std::string& cap) {
  return Crowded(*ibcf::make_ibcf(with_cap(cap, R"("i_cscf": "sip:192.0.2.30", "e_cscf": "sip:192.0.2.21",
      "record_route": true,
      "neighbours": [{"hosts": ["198.51.100.1"], "trusted": true}, {"hosts": ["198.51.100.2"], "trusted": false}])"),
                                  {"seed"}));
}

const std::string first_host = "198.51.100.1";
const std::string second_host = "198.51.100.2";
const std::string ordinary_uri = "sip:bob@ims.example";
const std::string priority_uri = "sip:*2725550100@ims.example;user=dialstring";

/// Repeats `request` until it gets 503, and says how often it succeeded.
int until_refused(const std::function<int()>& request) {
  int accepted = 0;
  int status = request();
  for (; status == 200 && accepted < 1000; status = request()) ++accepted;
  EXPECT_EQ(status, 503);
  return accepted;
}

TEST(Shedding, AtThePcscfEachKindOfCallHasTheWholeCapOnDialogs) {
  auto proxy = pcscf_with(R"("max_dialogs": 3)");
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, ordinary_uri); }), 3);
  // The P-CSCF removes what the user is not entitled to, and passes on what it does not understand.
  for (const auto* const claim : {"esnet.1", "other.1"})
    EXPECT_EQ(proxy.call(first_host, ordinary_uri, claim), 503) << claim;
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, priority_uri); }), 3);
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "tel:112"); }), 3);
}

TEST(Shedding, EmergencyCallsCrowdOutOrdinaryOnesButNotPriorityOnes) {
  auto proxy = pcscf_with(R"("max_dialogs": 3)");
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_EQ(until_refused([&] { return proxy.call(second_host, "urn:service:sos"); }), 3);
  EXPECT_EQ(proxy.call(first_host, ordinary_uri), 503);
  EXPECT_EQ(proxy.call(first_host, priority_uri), 200);
}

TEST(Shedding, AtTheCapOnTransactionsAnEmergencyCallIsMadeAndEnded) {
  auto proxy = pcscf_with(R"("max_transactions": 7)");
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_GT(until_refused([&] { return proxy.call(first_host, ordinary_uri); }), 0);
  const auto answer = proxy.ask(first_host, "INVITE", "tel:112");
  ASSERT_EQ(answer.status(), 200);
  EXPECT_EQ(proxy.hang_up(first_host, answer), 200);
  EXPECT_EQ(proxy.call(first_host, priority_uri), 200);
  EXPECT_EQ(proxy.call(first_host, ordinary_uri), 503);
}

TEST(Shedding, AtTheCapOnRegistrationsOnlyAnEmergencyOneIsTaken) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example", {{"Resource-Priority", "ets.0"}}).status(), 503);
  EXPECT_EQ(
      proxy.ask(second_host, "REGISTER", "sip:ims.example", {{"Contact", "<sip:" + second_host + ";sos>"}}).status(),
      200);
}

TEST(Shedding, AFloodOfEmergencyCallsLeavesAQuarterMoreForOtherAddresses) {
  auto proxy = pcscf_with(R"("max_dialogs": 16)");
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "urn:service:sos"); }), 16);
  EXPECT_EQ(until_refused([&] { return proxy.call(second_host, "urn:service:sos"); }), 2);
  int host = 0;
  EXPECT_EQ(until_refused([&] { return proxy.call(fmt::format("203.0.113.{}", ++host), "urn:service:sos"); }), 2);
}

TEST(Shedding, AtTheIbcfOnlyATrustedNeighboursPriorityCounts) {
  auto proxy = ibcf_with(R"("max_dialogs": 3)");
  const auto answer = proxy.ask(first_host, "INVITE", ordinary_uri);
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, ordinary_uri); }), 2);
  EXPECT_EQ(proxy.call(second_host, ordinary_uri, "ets.0"), 503);
  EXPECT_EQ(proxy.hang_up(first_host, answer), 200);
  EXPECT_EQ(proxy.call(first_host, ordinary_uri), 200);
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, ordinary_uri, "ets.0"); }), 3);
  EXPECT_EQ(until_refused([&] { return proxy.call(second_host, "urn:service:sos"); }), 6);
}

}  // namespace
}  // namespace mayday
