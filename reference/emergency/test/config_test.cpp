#include "mayday/reference/emergency/config.hpp"

#include <gmock/gmock.h>

namespace mayday::emergency {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

Result<Config> read(const std::string& members) { return read_config(*Json::parse("{" + members + "}", "f")); }

void expect_refusal(const std::string& members, const std::string& path, const std::string& cause) {
  const auto config = read(members);
  ASSERT_FALSE(config) << members;
  EXPECT_THAT(config.error().message, AllOf(StartsWith("f:1:"), HasSubstr(": " + path + ": "), HasSubstr(cause)));
}

TEST(Config, DefaultsAreTheDocumentedOnes) {
  const auto config = read(R"("e_cscfs": ["sip:192.0.2.1"])");
  ASSERT_TRUE(config);
  EXPECT_THAT(config->e_cscfs, ElementsAre("sip:192.0.2.1;lr"));
  EXPECT_THAT(config->sip.listen, ElementsAre(Address{"127.0.0.1", 5060}));
  EXPECT_TRUE(config->allow_unregistered);
  EXPECT_EQ(config->esnet, "");
  EXPECT_EQ(config->sip.t1, Time(500));
  EXPECT_EQ(config->sip.t2, Time(4000));
  EXPECT_EQ(config->sip.t4, Time(5000));
  EXPECT_EQ(config->sip.timer_c, Time(181'000));
  EXPECT_EQ(config->dialog_idle, std::chrono::hours(12));
}

TEST(Config, EachECscfHasToBeReachableAndDistinct) {
  expect_refusal("", "e_cscfs", "at least one");
  expect_refusal(R"("e_cscfs": "sip:192.0.2.1")", "e_cscfs", "an array");
  expect_refusal(R"("e_cscfs": ["192.0.2.1"])", "e_cscfs/0", "no URI");
  expect_refusal(R"("e_cscfs": ["tel:+1"])", "e_cscfs/0", "sip: URI");
  expect_refusal(R"("e_cscfs": ["sip:unknown.example"])", "e_cscfs/0", "cannot be reached");
  expect_refusal(R"("e_cscfs": ["sip:[2001:db8::1]"])", "e_cscfs/0", "cannot be reached");
  expect_refusal(R"("e_cscfs": ["sip:192.0.2.1;transport=sctp"])", "e_cscfs/0", "cannot be reached");
  expect_refusal(R"("e_cscfs": ["sip:localhost"])", "e_cscfs/0", "own address");
  expect_refusal(R"("e_cscfs": ["sip:192.0.2.1", "SIP:192.0.2.1;lr"])", "e_cscfs/1", "twice");
}

TEST(Config, AnErrorNamesTheKeyAndTheCause) {
  struct Case {
    const char* member;
    const char* path;
    const char* cause;
  };
  for (const auto& [member, path, cause] : std::initializer_list<Case>{
           {R"("esnett": 1)", "esnett", R"(did you mean "esnet")"},
           {R"("format": 2)", "format", "format 1"},
           {R"("listen": "0.0.0.0:5060")", "listen", "one address"},
           {R"("listen": "::1:5060")", "listen", "[::1]:5060"},
           {R"("listen": ["127.0.0.1:1", "127.0.0.1:1"])", "listen/1", "twice"},
           {R"("listen": [])", "listen", "at least one"},
           {R"("hosts": {"a": "b"})", "hosts/a", "IP address"},
           {R"("esnet": "esnet.5")", "esnet", "esnet.4"},
           {R"("t2_ms": 499)", "t2_ms", "from 500"},
           {R"("timer_c_ms": 32000)", "timer_c_ms", "from 32001"},
           {R"("max_dialogs": 0)", "max_dialogs", "from 1"},
           {R"("emergency_numbers": {"help": "urn:service:sos"})", "emergency_numbers/help", "telephone number"},
           {R"("emergency_numbers": {"112": "urn:service:sosa"})", "emergency_numbers/112", "sub-services"},
           {R"("emergency_numbers": {"11": "urn:service:sos", "1-1": "urn:service:sos"})", "emergency_numbers/1-1",
            "twice"},
           {R"("network": {"plmns": ["001"]})", "network/plmns/0", "five or six digits"},
           {R"("roaming_partners": [{"domain": []}])", "roaming_partners/0/domain", R"(did you mean "domains")"},
           {R"("private_networks": [{"domain": "a.example"}])", "private_networks/0/users", "missing"},
           {R"("alternative_service": {"reason": "a\nb"})", "alternative_service/reason", "one line"},
           {R"("readings": {"exhaustoin": "literal"})", "readings/exhaustoin", R"(did you mean "exhaustion")"},
           {R"("readings": {"keep": "never"})", "readings/keep", "response"}}) {
    expect_refusal(std::string(R"("e_cscfs": ["sip:192.0.2.1"], )") + member, path, cause);
  }
}

}  // namespace
}  // namespace mayday::emergency
