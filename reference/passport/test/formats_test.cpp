#include <boost/json/parse.hpp>
#include <gmock/gmock.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/passport/detail/base64url.hpp"
#include "mayday/reference/passport/detail/date.hpp"
#include "mayday/reference/passport/detail/json.hpp"
#include "mayday/reference/passport/detail/party.hpp"
#include "mayday/reference/passport/detail/tn_auth_list.hpp"

namespace mayday::passport {
namespace {

using testing::ElementsAre;

TEST(Base64url, GivesTheExamplesOfRfc4648AndRfc7515) {
  for (const auto& [bytes, text] : std::vector<std::pair<std::string, std::string>>{
           {"", ""}, {"f", "Zg"}, {"fo", "Zm8"}, {"foobar", "Zm9vYmFy"}, {"\x03\xEC\xFF\xE0\xC1", "A-z_4ME"}}) {
    EXPECT_EQ(to_base64url(bytes), text);
    EXPECT_EQ(from_base64url(text), bytes);
  }
}

TEST(Base64url, RefusesOtherSpellings) {
  for (const auto* const text : {"Zg==", "Zh", "Zm9vA", "A+z/4ME", "Zm 8"}) EXPECT_FALSE(from_base64url(text)) << text;
}

TEST(CanonicalJson, SortsByCodePointAtEveryDepth) {
  EXPECT_EQ(canonical_json(boost::json::parse(R"({"é": 1, "b": [{"y": true, "x": "a/b"}, 2], "Z": {}, "a": []})")),
            R"({"Z":{},"a":[],"b":[{"x":"a/b","y":true},2],"é":1})");
}

TEST(TokenJson, FindsRepeatedNamesHoweverTheyAreSpelt) {
  for (const auto* const text : {R"({"a":1,"a":1})", R"({"a":1,"\u0061":2})", R"({"a":[{"b":{"c":1},"b":2}]})"}) {
    EXPECT_EQ(std::get<Refusal>(parse_object(text, "payload")).cause, Cause::duplicate_member) << text;
  }
  EXPECT_EQ(parse_object(R"({"a":{"a":"\":\\"},"b:":[{"a":1},{"a":1}]})", "payload").index(), 0U);
}

TEST(TokenJson, IsStrict) {
  const auto deep = R"({"a":)" + std::string(32, '[') + std::string(32, ']') + "}";
  for (const auto* const text : {"", "[]", R"({"a":1,})", "{}/**/", "{}{}", "{\"a\":\"\xFF\"}", deep.c_str()}) {
    EXPECT_EQ(std::get<Refusal>(parse_object(text, "payload")).cause, Cause::malformed_token) << text;
  }
}

std::string forms(std::string_view uri) {
  const auto party = party_of(*sip::parse_uri(uri));
  return party.tn.value_or("-") + " " + party.uri.value_or("-");
}

TEST(Party, NumbersKeepOnlyDigitsStarAndHash) {
  EXPECT_EQ(forms("tel:+1-(215)-555.1212;ext=7"), "12155551212 -");
  EXPECT_EQ(forms("sip:+12155551212;tgrp=t1;trunk-context=a.example@b.example;user=phone"), "12155551212 -");
  EXPECT_EQ(forms("sip:*272%23;phone-context=a.example@a.example;user=dialstring"), "*272# -");
}

TEST(Party, AnUnlabelledNumberHasBothForms) { EXPECT_EQ(forms("sip:911@a.example"), "911 sip:911@a.example"); }

TEST(Party, UrisAreNormalised) {
  EXPECT_EQ(forms("SIPS:%41lice%2fx:pw@Atlanta.Example:5061;transport=tcp?a=b"), "- sips:alice%2Fx@atlanta.example");
  EXPECT_EQ(forms("sip:+1800FLOWERS@a.example;user=phone"), "- sip:+1800flowers@a.example");
  EXPECT_EQ(forms("sip:A.example"), "- sip:a.example");
  EXPECT_EQ(forms("URN:Service:SOS.Fire"), "- urn:service:sos.fire");
}

TEST(DateField, GivesTheDateOfTheExampleInRfc8224) {
  const std::chrono::sys_seconds time(std::chrono::seconds(1443208345));
  EXPECT_EQ(format_date(time), "Fri, 25 Sep 2015 19:12:25 GMT");
  EXPECT_TRUE(parse_date("Fri, 25 Sep 2015 19:12:25 GMT") == time);
  EXPECT_FALSE(parse_date("Thu, 31 Sep 2015 19:12:25 GMT"));
}

std::optional<TnAuthList> list_of(std::string_view hex) { return parse_tn_auth_list(*from_hex(hex)); }

TEST(TnAuthList, HoldsCodesRangesAndNumbers) {
  // spc "1234", range of 5 from "100", one "*9".
  const auto list = list_of("301aa006160431323334a10a30081603313030020105a20416022a39");
  ASSERT_TRUE(list);
  EXPECT_THAT(list->provider_codes, ElementsAre("1234"));
  for (const auto* const number : {"100", "104", "*9"}) EXPECT_TRUE(list->lists(number)) << number;
  for (const auto* const number : {"099", "105", "0100", "9", "1234"}) EXPECT_FALSE(list->lists(number)) << number;
}

TEST(TnAuthList, ARangeCannotGrowLonger) {
  EXPECT_TRUE(list_of("300ba10930071602313002015a"));   // 90 from "10".
  EXPECT_FALSE(list_of("300ba10930071602313002015b"));  // 91, the example in RFC 8226 9.
  EXPECT_FALSE(list_of("300ba109300716023130020101"));
  EXPECT_FALSE(list_of("300ba109300716022a30020102"));
}

TEST(TnAuthList, IsDer) {
  EXPECT_TRUE(list_of("3005a003160131"));
  for (const auto* const hex :
       {"", "3000", "3005a0031601", "3005a00316013100", "308105a003160131", "3003800131", "3005a303160131"}) {
    EXPECT_FALSE(list_of(hex)) << hex;
  }
}

}  // namespace
}  // namespace mayday::passport
