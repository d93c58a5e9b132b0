#include <gmock/gmock.h>

#include "mayday/reference/sip/parser.hpp"

namespace mayday::sip {
namespace {

using testing::ElementsAre;

Message with_fields(const std::string& lines) { return parse_message("SIP/2.0 200 OK\r\n" + lines + "\r\n").message; }

std::string fields_of(const Message& message) {
  std::string lines;
  for (const auto& field : message.fields()) lines.append(field.line).append("\r\n");
  return lines;
}

TEST(Message, ListsAreSplitOnlyOutsideQuotesAndBrackets) {
  const auto message = with_fields("m: \"a\\\", b\" <sip:c,d@h> ,\r\n <sip:e>\r\nSubject: x, y\r\nCONTACT: sip:f\r\n");
  EXPECT_THAT(message.values("contact"), ElementsAre("\"a\\\", b\" <sip:c,d@h>", "<sip:e>", "sip:f"));
  EXPECT_THAT(message.values("Subject"), ElementsAre("x, y"));
}

TEST(Message, PrependAndAppendKeepTheOrderOfValuesAndOtherLinesAsTheyCame) {
  auto message = with_fields("v: a\r\nroute :b\r\nX:\ty \r\nROUTE: c\r\nl: 0\r\n");
  message.prepend("Route", "first");
  message.append("Route", "last");
  EXPECT_EQ(fields_of(message), "v: a\r\nRoute: first\r\nroute :b\r\nX:\ty \r\nROUTE: c\r\nRoute: last\r\nl: 0\r\n");
}

TEST(Message, SetLeavesOneValue) {
  auto message = with_fields("k: a, b\r\nX: y\r\nSupported: c\r\n");
  message.set("Supported", "d");
  EXPECT_EQ(fields_of(message), "Supported: d\r\nX: y\r\n");
}

TEST(Message, TheFirstValueIsEditedWithinItsList) {
  auto message = with_fields("v: a ,\r\n b\r\nv: c\r\n");
  message.replace_first("Via", "longer");
  EXPECT_THAT(message.values("Via"), ElementsAre("longer", "b", "c"));
  message.remove_first("Via");
  EXPECT_THAT(message.values("Via"), ElementsAre("b", "c"));
  message.remove_first("Via");
  EXPECT_EQ(fields_of(message), "v: c\r\n");
}

TEST(Message, RemoveIfRewritesOnlyTheLinesThatLoseAValue) {
  auto message = with_fields("Require: a,x,b\r\nRequire: x\r\nrequire:c ,d\r\nOther: x\r\n");
  message.remove_if("Require", [](std::string_view value) { return value == "x"; });
  EXPECT_EQ(fields_of(message), "Require: a, b\r\nrequire:c ,d\r\nOther: x\r\n");
}

TEST(Message, EditsOfAnAbsentFieldDoNothing) {
  auto message = with_fields("X: y\r\n");
  message.replace_first("Via", "a");
  message.remove_first("Via");
  message.remove("Via");
  EXPECT_EQ(fields_of(message), "X: y\r\n");
}

TEST(Message, ABodyComesWithItsTypeAndLength) {
  auto message = with_fields("c: old/type\r\nl: 0\r\n");
  message.set_body("text/plain", "né");
  EXPECT_EQ(message.text(), "SIP/2.0 200 OK\r\nContent-Type: text/plain\r\nContent-Length: 3\r\n\r\nné");
}

TEST(Message, ViewsOutliveEditsAndTheOriginalOfACopy) {
  auto original = std::make_unique<Message>(with_fields("Subject: as it came\r\n"));
  const auto before = original->first("Subject");
  auto copy = *original;
  copy.set("Subject", "edited");
  EXPECT_EQ(original->first("Subject"), "as it came");
  original.reset();
  copy.append("X", before);
  EXPECT_EQ(fields_of(copy), "Subject: edited\r\nX: as it came\r\n");
}

// RFC 3261 7.3.1: such a line would become part of whichever field a proxy puts before it.
TEST(Message, TheHeaderCannotStartWithAContinuationLine) {
  for (const std::string blank : {" ", "\t"}) {
    const auto parsed = parse_message("BYE sip:h SIP/2.0\r\n" + blank + ", <sip:other;lr>\r\nVia: v\r\n\r\n");
    ASSERT_TRUE(parsed.defect);
    EXPECT_EQ(parsed.defect->status, 400);
    EXPECT_EQ(parsed.defect->error.offset, 19U);
    EXPECT_EQ(parsed.message.first("Via"), "v");
  }
}

}  // namespace
}  // namespace mayday::sip
