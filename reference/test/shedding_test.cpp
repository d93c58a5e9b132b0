// Who is refused at a cap, as docs/limits.md has it.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "mayday/reference/emergency/pcscf.hpp"
#include "mayday/reference/ibcf/ibcf.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/test/crowded.hpp"

namespace mayday {
namespace {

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

Crowded s_cscf_with(const std::string& cap) {
  const auto config = R"({"listen": "192.0.2.1:5060", "next_hop": "sip:192.0.2.30", "priority_as": "sip:192.0.2.31",
      "priority": {"namespaces": ["ets"], "dial_strings": ["*272"], "temporary": ["ets.4"]}, )" +
                      cap + "}";
  return Crowded(*priority::make_s_cscf(*Json::parse(config, "test"), {"seed"}));
}

const std::string first_host = "198.51.100.1";
const std::string second_host = "198.51.100.2";
const std::string ordinary_uri = "sip:bob@ims.example";
const std::string priority_uri = "sip:*2725550100@ims.example;user=dialstring";

/// Repeats `request` until it gets 503, and says how often it succeeded.
int until_refused(const std::function<int()>& request, int success = 200) {
  int accepted = 0;
  int status = request();
  for (; status == success && accepted < 1000; status = request()) ++accepted;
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

TEST(Shedding, ADialStringRanksAsThePriorityThatItWillBeGiven) {
  for (const auto make : {ibcf_with, s_cscf_with}) {
    for (const auto* const cap : {R"("max_dialogs": 3)", R"("max_transactions": 6)"}) {
      auto proxy = make(cap);
      EXPECT_EQ(until_refused([&] { return proxy.call(first_host, ordinary_uri); }), 3);
      EXPECT_EQ(proxy.call(first_host, priority_uri), 200) << cap;
    }
  }
}

TEST(Shedding, AnUnknownNamespaceAndAnUntrustedNeighboursCallbackAreOrdinary) {
  auto s_cscf = s_cscf_with(R"("max_dialogs": 3)");
  EXPECT_EQ(until_refused([&] { return s_cscf.call(first_host, ordinary_uri, "other.1"); }), 3);
  EXPECT_EQ(s_cscf.ask(first_host, "INVITE", ordinary_uri, {{"Priority", "psap-callback"}}).status(), 200);
  EXPECT_EQ(s_cscf.call(first_host, ordinary_uri, "ets.0"), 200);

  auto border = ibcf_with(R"("max_dialogs": 3)");
  const auto call_back = [&](const std::string& host) {
    return border.ask(host, "INVITE", ordinary_uri, {{"Priority", "psap-callback"}}).status();
  };
  EXPECT_EQ(until_refused([&] { return call_back(second_host); }), 3);
  EXPECT_EQ(until_refused([&] { return call_back(first_host); }), 6);
}

TEST(Shedding, ABorderTakesItsListedNumbersForEmergencies) {
  const auto config = R"({"listen": "192.0.2.1:5060", "next_hop": "sip:192.0.2.30", "mps": false,
                          "emergency_numbers": ["112"], "max_dialogs": 3})";
  Crowded proxy(*priority::make_transit(*Json::parse(config, "test"), {"seed"}));
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "tel:113"); }), 3);
  EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "tel:112"); }), 6);
}

TEST(Shedding, AnEmergencyIsKnownBehindAStrictRouterAndInARegisterWithAToTag) {
  for (const auto make : {pcscf_with, ibcf_with}) {
    auto proxy = make(R"("max_transactions": 7)");
    until_refused([&] { return proxy.call(first_host, ordinary_uri); }, make == pcscf_with ? 403 : 200);
    EXPECT_EQ(proxy.ask(first_host, "INVITE", "sip:192.0.2.1;lr", {{"Route", "<urn:service:sos>"}}).status(), 200);
    if (make != pcscf_with) continue;
    const Crowded::Fields fields{{"To", "<sip:a@ims.example>;tag=z"}, {"Contact", "<sip:" + first_host + ";sos>"}};
    EXPECT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example", fields).status(), 200);
  }
}

TEST(Shedding, ARequestRanksAsTheDialogWhoseTagsItHas) {
  auto proxy = ibcf_with(R"("max_transactions": 7)");
  proxy.ask(first_host, "INVITE", ordinary_uri, {{"Call-ID", "shared"}, {"From", "<sip:x@ims.example>;tag=x"}});
  const auto answer = proxy.ask(first_host, "INVITE", "urn:service:sos", {{"Call-ID", "shared"}});
  until_refused([&] { return proxy.call(first_host, ordinary_uri); });
  const Crowded::Fields within{{"Call-ID", "shared"}, {"To", std::string(answer.first("To"))}};
  EXPECT_EQ(proxy.ask(first_host, "INFO", "sip:192.0.2.21", within).status(), 200);
}

TEST(Shedding, ADialogCanBeEndedBeyondTheCapButOnlyTwiceTried) {
  for (const auto make : {pcscf_with, ibcf_with}) {
    auto proxy = make(R"("max_transactions": 6)");
    const auto first = proxy.ask(first_host, "INVITE", "urn:service:sos");
    const auto second = proxy.ask(first_host, "INVITE", "urn:service:sos");
    EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "urn:service:sos"); }), 1);
    EXPECT_EQ(proxy.hang_up(first_host, first), 200);
    EXPECT_EQ(proxy.hang_up(first_host, first), 503);
    proxy.status_of_next_hop = 401;
    EXPECT_EQ(until_refused([&] { return proxy.hang_up(first_host, second); }, 401), 2);
  }
}

TEST(Shedding, ACancelCountsAsTheRequestThatItCancels) {
  auto proxy = pcscf_with(R"("max_transactions": 4)");
  const auto refused_and_cancelled = [&] {
    const auto invite = proxy.make(first_host, "INVITE", ordinary_uri, {{"Resource-Priority", "other.1"}});
    const auto refusal = proxy.send(first_host, invite, Transport::tcp);
    proxy.send(first_host, sip::make_cancel(invite));
    proxy.send(first_host, sip::make_ack(invite, refusal), Transport::tcp);
    return refusal.status();
  };
  EXPECT_EQ(until_refused(refused_and_cancelled, 403), 4);
}

TEST(Shedding, ACallThatIsNotAnsweredYetHasItsDialogCounted) {
  for (const auto& [make, room] : {std::pair(&pcscf_with, 3), {&ibcf_with, 6}}) {
    auto proxy = make(R"("max_dialogs": 3)");
    proxy.slow = true;
    const auto call = [&] { return proxy.call(first_host, "urn:service:sos"); };
    EXPECT_EQ(until_refused(call, 100), room);
    EXPECT_EQ(proxy.answer_first(486).status(), 486);
    EXPECT_EQ(until_refused(call, 100), 1);
  }
}

TEST(Shedding, ARegistrationCountsWhileTheRegistrarThinks) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  proxy.slow = true;
  proxy.ask(first_host, "REGISTER", "sip:ims.example");
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 503);
  EXPECT_EQ(proxy.answer_first(401).status(), 401);
  proxy.slow = false;
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 200);
}

TEST(Shedding, AnEmergencyCallKeepsFourForksThoughThereIsNoRoom) {
  for (const auto make : {pcscf_with, ibcf_with}) {
    for (const int status : {183, 200}) {
      auto proxy = make(R"("max_dialogs": 1)");
      proxy.slow = true;
      proxy.call(first_host, "urn:service:sos");
      std::vector<sip::Message> forks;
      for (int fork = 0; fork < 6; ++fork) forks.push_back(proxy.answer_first(status, std::to_string(fork)));
      proxy.slow = false;
      for (int fork = 0; fork < 6; ++fork) EXPECT_EQ(proxy.hang_up(first_host, forks[fork]), fork < 4 ? 200 : 481);
    }
  }
}

TEST(Shedding, ARingingCallCountsOnceAndStillCountsWhenItsEarlyDialogIsEnded) {
  for (const auto& [make, room] : {std::pair(&pcscf_with, 3), {&ibcf_with, 6}}) {
    for (const bool ends_early_dialog : {false, true}) {
      auto proxy = make(R"("max_dialogs": 3)");
      proxy.slow = true;
      proxy.call(first_host, "urn:service:sos");
      const auto ringing = proxy.answer_first(180);
      proxy.slow = false;
      if (ends_early_dialog) {
        EXPECT_EQ(proxy.hang_up(first_host, ringing), 200);
      }
      EXPECT_EQ(until_refused([&] { return proxy.call(first_host, "urn:service:sos"); }), room - 1);
    }
  }
}

TEST(Shedding, AnEmergencyRegistrationOpensNoWayForAnOrdinaryOne) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  const auto register_with = [&](const std::string& contacts) {
    return proxy.ask(second_host, "REGISTER", "sip:ims.example", {{"Contact", contacts}}).status();
  };
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  const auto plain = "<sip:" + second_host + ">";
  const auto sos = "<sip:" + second_host + ";sos>";
  EXPECT_EQ(register_with(plain + ", " + sos), 503);
  EXPECT_EQ(register_with(sos), 200);
  EXPECT_EQ(register_with(plain), 503);
  EXPECT_EQ(register_with(sos), 200);
}

TEST(Shedding, AnAdmittedCallFollowsA305ThoughTheRoomIsGone) {
  auto proxy = ibcf_with(R"("max_dialogs": 1)");
  proxy.slow = true;
  proxy.call(first_host, "urn:service:sos");
  proxy.call(first_host, "urn:service:sos");
  for (const auto* const fork : {"b", "c"}) ASSERT_EQ(proxy.answer_first(183, fork).status(), 183);
  proxy.skip_first();
  proxy.slow = false;
  EXPECT_EQ(proxy.redirect_first("192.0.2.22").status(), 200);
}

TEST(Shedding, AnEarlyNotifyRanksAsItsSubscription) {
  for (const auto make : {pcscf_with, ibcf_with}) {
    auto proxy = make(R"("max_transactions": 6)");
    proxy.ask(first_host, "SUBSCRIBE", "urn:service:sos", {{"Call-ID", "watch"}, {"Event", "presence"}});
    until_refused([&] { return proxy.call(first_host, ordinary_uri); }, make == pcscf_with ? 403 : 200);
    const auto notify = [&](const std::string& tag) {
      const Crowded::Fields fields{{"Call-ID", "watch"},
                                   {"From", "<urn:service:sos>;tag=b"},
                                   {"To", "<sip:" + first_host + "@ims.example>;tag=" + tag},
                                   {"Event", "presence"},
                                   {"Subscription-State", "active"}};
      return proxy.ask("192.0.2.21", "NOTIFY", "sip:" + first_host, fields).status();
    };
    EXPECT_EQ(notify("other"), 503);
    EXPECT_EQ(notify("a"), 200);
  }
}

TEST(Shedding, OverTheOtherTransportARegistrationIsRenewedButNotDoubled) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  const auto by_tcp = [&](const std::string& contact) {
    const auto request = proxy.make(first_host, "REGISTER", "sip:ims.example", {{"Contact", contact}});
    return proxy.send(first_host, request, Transport::tcp).status();
  };
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_EQ(by_tcp("<sip:second@" + first_host + ">"), 503);
  EXPECT_EQ(by_tcp("<sip:" + first_host + ">"), 200);
}

TEST(Shedding, BothOfAUsersRegistrationsMoveToTheOtherTransport) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  for (const auto transport : {Transport::udp, Transport::tcp}) {
    for (const auto& contact : {"<sip:" + first_host + ">", "<sip:" + first_host + ";sos>"}) {
      const auto request = proxy.make(first_host, "REGISTER", "sip:ims.example", {{"Contact", contact}});
      EXPECT_EQ(proxy.send(first_host, request, transport).status(), 200) << contact;
    }
  }
}

TEST(Shedding, ParametersInToMakeNoSecondUser) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  const auto to = [](const std::string& params) { return "<sip:" + first_host + "@ims.example" + params + ">"; };
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  proxy.slow = true;
  for (const auto* const params : {";p=1", ";p=2"}) {
    proxy.ask(first_host, "REGISTER", "sip:ims.example", {{"To", to(params)}});
  }
  ASSERT_EQ(proxy.answer_first(200).status(), 200);
  proxy.skip_first();
  ASSERT_EQ(proxy.answer_first(200).status(), 200);
  proxy.slow = false;
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example", {{"To", to(";p=1")}, {"Expires", "0"}}).status(), 200);
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 200);
}

TEST(Shedding, ARenewalKeepsThePlaceOfARegistrationThatEndsMeanwhile) {
  for (const int answer : {200, 403}) {
    auto proxy = pcscf_with(R"("max_registrations": 1)");
    ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
    proxy.slow = true;
    proxy.ask(first_host, "REGISTER", "sip:ims.example");
    proxy.slow = false;
    ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example", {{"Expires", "0"}}).status(), 200);
    EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 503);
    ASSERT_EQ(proxy.answer_first(answer).status(), answer);
    EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), answer == 200 ? 503 : 200);
  }
}

TEST(Shedding, ANotifyEndsARegistrationWhoseToHadParameters) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  const std::string to = "<sip:+15550100@ims.example;user=phone>";
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example", {{"To", to}}).status(), 200);
  for (const std::string user : {"+15550101", "+15550100"}) {
    ASSERT_EQ(
        proxy.notify(R"(<reginfo><registration aor="sip:)" + user + R"(@ims.example" state="terminated"/></reginfo>)"),
        200);
    EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), user == "+15550100" ? 200 : 503);
  }
}

TEST(Shedding, OverlappingRenewalsMakeASecondRegistrationOnlyIfThereIsRoom) {
  for (const int cap : {1, 2}) {
    for (const bool moves_first : {false, true}) {
      auto proxy = pcscf_with(fmt::format(R"("max_registrations": {})", cap));
      const auto ask = [&](Transport transport, const std::string& expires) {
        const auto contact = transport == Transport::tcp ? "<sip:" + first_host + ">" : "<sip:new@" + first_host + ">";
        return proxy
            .send(first_host,
                  proxy.make(first_host, "REGISTER", "sip:ims.example", {{"Contact", contact}, {"Expires", expires}}),
                  transport)
            .status();
      };
      const auto first = moves_first ? Transport::tcp : Transport::udp;
      const auto second = moves_first ? Transport::udp : Transport::tcp;
      ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
      proxy.slow = true;
      ask(first, "600");
      ask(second, "600");
      ASSERT_EQ(proxy.answer_first(200).status(), 200);
      proxy.skip_first();
      ASSERT_EQ(proxy.answer_first(200).status(), 200);
      proxy.slow = false;
      EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 503) << cap << moves_first;
      ASSERT_EQ(ask(second, "0"), 200);
      EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 200) << cap << moves_first;
    }
  }
}

TEST(Shedding, EndingARegistrationNeedsNoRoom) {
  auto proxy = pcscf_with(R"("max_registrations": 1)");
  ASSERT_EQ(proxy.ask(first_host, "REGISTER", "sip:ims.example").status(), 200);
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example", {{"Expires", "0"}}).status(), 200);
  EXPECT_EQ(proxy.ask(second_host, "REGISTER", "sip:ims.example").status(), 503);
}

}  // namespace
}  // namespace mayday
