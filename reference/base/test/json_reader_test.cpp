#include "mayday/reference/base/json_reader.hpp"

#include <gmock/gmock.h>

namespace mayday {
namespace {

using namespace std::string_view_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

Json read(std::string_view text) { return *Json::parse(text, "f"); }

std::string refusal(std::string_view text) {
  const auto json = Json::parse(text, "f");
  return json ? "accepted" : json.error().message;
}

std::string complaint(const Json& json) { return json.failure().value_or(Error{"none"}).message; }

TEST(JsonReader, TakesCommentsTrailingCommasAndUtf16) {
  EXPECT_THAT(read("/* [ */ {\"a\": [\"x\", \"//\",], // }\n} // end")["a"].strings(), ElementsAre("x", "//"));
  EXPECT_EQ(read("\xFF\xFE[\0\x37\0]\0"sv).items().at(0).integer(0, 9), 7);
}

TEST(JsonReader, PlacesSkipCommentsAndStrings) {
  const auto json = read("{\"a\": \"\\\"{[,\", /* \"b\": */\r\n \"é\": 1, \"b\": [[],\r  {\"c\": 2}]}");
  EXPECT_EQ(json["a"].place(), "f:1:2");
  EXPECT_EQ(json["b"].place(), "f:2:10");
  EXPECT_EQ(json["b"].items().at(1).place(), "f:3:3");
  EXPECT_EQ(json["b"].items().at(1)["c"].place(), "f:3:4");
}

TEST(JsonReader, AMissingMemberIsPlacedAtItsObject) {
  const auto json = read("{\n \"a\": {}}");
  EXPECT_EQ(json["a"]["b"].string("fallback"), "fallback");
  EXPECT_EQ(complaint(json), "none");
  EXPECT_EQ(json["a"]["b"].string(), "");
  EXPECT_THAT(complaint(json), StartsWith("f:2:2: a/b: missing"));
}

TEST(JsonReader, AKeyStandsOnceInAnObjectHoweverItIsSpelt) {
  EXPECT_THAT(refusal(R"({"a": 1, "\u0061": 2})"), AllOf(StartsWith("f:1:10: "), HasSubstr("\"a\" stands twice")));
  EXPECT_EQ(refusal(R"({"a": {"a": "a"}, "b": [{"a": 1}, {"a": 1}]})"), "accepted");
}

TEST(JsonReader, AnUnknownKeyGetsASuggestionOrTheList) {
  EXPECT_THAT(complaint(read(R"({"lisen": 1})").keys({"hosts", "listen"})), HasSubstr("did you mean \"listen\""));
  EXPECT_THAT(complaint(read(R"({"zzz": 1})").keys({"hosts", "listen"})), HasSubstr("hosts, listen"));
}

TEST(JsonReader, TheFirstComplaintIsKept) {
  const auto json = read(R"({"a": 1, "b": 2})");
  EXPECT_FALSE(json["b"].boolean());
  EXPECT_EQ(json["a"].string(), "");
  EXPECT_THAT(complaint(json), StartsWith("f:1:10: b: expected true or false"));
}

TEST(JsonReader, IntegersAreWholeAndInRange) {
  EXPECT_EQ(read("9").integer(1, 9), 9);
  for (const auto* const text : {"0", "10", "1.5", "\"5\"", "null", "18446744073709551615"}) {
    const auto json = read(text);
    EXPECT_EQ(json.integer(1, 9, 5), 1);
    EXPECT_THAT(complaint(json), HasSubstr("from 1 to 9")) << text;
  }
}

TEST(JsonReader, SyntaxErrorsSayWhereAndWhat) {
  EXPECT_THAT(refusal("{\n  \"a\" 1}"), StartsWith("f:2:7: expected valid JSON"));
  EXPECT_THAT(refusal("{} x"), StartsWith("f:1:4: expected the end"));
  EXPECT_THAT(refusal("[1, "), HasSubstr("ends too early"));
  EXPECT_THAT(refusal(" \n"), HasSubstr("there is nothing"));
  EXPECT_THAT(refusal("[\"caf\xE9 au lait\"]"), HasSubstr("not UTF-8"));
}

}  // namespace
}  // namespace mayday
