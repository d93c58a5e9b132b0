#include "mayday/reference/sip/uri.hpp"

#include <gtest/gtest.h>

namespace mayday::sip {
namespace {

void compare(std::string_view a, std::string_view b, bool expected) {
  SCOPED_TRACE(std::string(a) + " and " + std::string(b));
  ASSERT_TRUE(parse_uri(a) && parse_uri(b));
  EXPECT_EQ(equivalent(a, b), expected);
  EXPECT_EQ(equivalent(b, a), expected);
}

void same(std::string_view a, std::string_view b) { compare(a, b, true); }
void different(std::string_view a, std::string_view b) { compare(a, b, false); }

// RFC 3261 19.1.4, rule by rule.
TEST(SipUriEquivalence, SipIsNotSips) { different("sip:desk@psap.example", "sips:desk@psap.example"); }

TEST(SipUriEquivalence, OnlyUserinfoHasCase) {
  same("SIP:desk@PSAP.example;Transport=TCP", "sip:desk@psap.example;transport=tcp");
  different("sip:Desk@psap.example", "sip:desk@psap.example");
  different("sip:desk:Pw@psap.example", "sip:desk:pw@psap.example");
}

TEST(SipUriEquivalence, OrderDoesNotMatter) { same("sip:h;a=1;b=2?c=3&d=4", "sip:h;b=2;a=1?d=4&c=3"); }

TEST(SipUriEquivalence, AnEscapeEqualsItsCharacterUnlessThatIsReserved) {
  same("sip:%64esk:%70w@h;%74tl=%31", "sip:desk:pw@h;ttl=1");
  same("sip:a%3Bb@h", "sip:a%3bb@h");
  different("sip:a%3Bb@h", "sip:a;b@h");
  different("sip:a%253bb@h", "sip:a%3bb@h");
  different("sip:%44esk@h", "sip:desk@h");
}

TEST(SipUriEquivalence, AnOmittedPartIsNotItsDefault) {
  for (const auto* const other : {"sip:h", "sip:u:@h", "sip:u@h:5060", "sip:u@h;transport=udp", "sip:u@h;user=ip",
                                  "sip:u@h;ttl=1", "sip:u@h;method=INVITE", "sip:u@h;maddr=h"}) {
    different("sip:u@h", other);
  }
}

TEST(SipUriEquivalence, OtherParametersCountOnlyIfBothHaveThem) {
  same("sip:h;lr;floor=1", "sip:h;sos");
  different("sip:h;floor=1", "sip:h;floor=2");
}

TEST(SipUriEquivalence, HeadersAreNeverIgnored) {
  different("sip:h?subject=fire", "sip:h");
  different("sip:h?subject=fire", "sip:h?subject=flood");
  different("sip:h?accept=a&accept=b", "sip:h?accept=b");
}

// RFC 5954 4.2.
TEST(SipUriEquivalence, AddressesAreComparedByValueAndNotLookedUp) {
  same("sip:[2001:DB8::1]", "sip:[2001:db8:0:0:0:0:0:01]");
  same("sip:[::ffff:192.0.2.1]", "sip:[::ffff:c000:201]");
  different("sip:localhost", "sip:127.0.0.1");
}

TEST(SipUriEquivalence, ANumberInTheUserPartIsText) {
  different("sip:+1-555@h;user=phone", "sip:+1555@h;user=phone");
  different("sip:+1555@h;user=phone", "tel:+1555");
}

// RFC 3966 4.
TEST(TelUriEquivalence, SeparatorsAndCaseDoNotMatter) {
  same("tel:+1-(555)-01.00", "TEL:+15550100");
  same("tel:1A-b;Phone-Context=IMS.example", "tel:1aB;phone-context=ims.example");
  different("tel:+15550100", "tel:+15550101");
}

TEST(TelUriEquivalence, LocalIsNotGlobal) { different("tel:+112;phone-context=+1", "tel:112;phone-context=+1"); }

TEST(TelUriEquivalence, AContextIsDigitsOrAHostName) {
  same("tel:112;phone-context=+1-555", "tel:112;phone-context=+1555");
  different("tel:112;phone-context=a-b.example", "tel:112;phone-context=ab.example");
}

TEST(TelUriEquivalence, EveryParameterCountsInAnyOrder) {
  same("tel:+1555;ext=1-2;x=y", "tel:+1555;x=y;ext=12");
  different("tel:+1555;x=y", "tel:+1555");
}

// RFC 5031 and RFC 8141 3.
TEST(UrnEquivalence, OnlyAServiceNameIsWithoutCase) {
  same("URN:Service:SOS.Fire", "urn:service:sos.fire");
  different("urn:service:sos.fire", "urn:service:sos");
  same("urn:EXAMPLE:a", "urn:example:a");
  different("urn:example:A", "urn:example:a");
}

TEST(UriEquivalence, WhatDoesNotParseEqualsNothing) { EXPECT_FALSE(equivalent("sip:", "sip:")); }

}  // namespace
}  // namespace mayday::sip
