// Each limit on input, from both sides. The figures are the documented ones, not the constants of the code.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday {
namespace {

using testing::HasSubstr;

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

template <class T>
std::string verdict(const Result<T>& result) {
  return result ? "accepted" : result.error().message;
}

std::string verdict(const Failure& failure) { return failure ? failure->message : "accepted"; }

void expect_depth_of_32(const std::function<std::string(std::size_t)>& verdict_at, std::size_t far_too_deep) {
  EXPECT_EQ(verdict_at(32), "accepted");
  EXPECT_THAT(verdict_at(33), HasSubstr("limit of 32"));
  EXPECT_THAT(verdict_at(far_too_deep), HasSubstr("limit of 32"));
}

TEST(Limits, JsonNesting) {
  expect_depth_of_32([](std::size_t n) { return verdict(Json::parse(repeated("[", n) + repeated("]", n), "f")); },
                     100'000);
}

TEST(Limits, XmlNesting) {
  expect_depth_of_32(
      [](std::size_t n) {
        pugi::xml_document document;
        return verdict(parse_xml(repeated("<a>", n) + "text" + repeated("</a>", n), document));
      },
      100'000);
}

TEST(Limits, CommentNesting) {
  expect_depth_of_32(
      [](std::size_t n) { return verdict(sip::parse_retry_after("5 " + repeated("(", n) + repeated(")", n))); },
      100'000);
}

TEST(Limits, MultipartNesting) {
  expect_depth_of_32(
      [](std::size_t n) {
        std::string type = "text/plain";
        std::string body = "innermost";
        while (n-- > 0) {
          body = fmt::format("--b{0}\r\nContent-Type: {1}\r\n\r\n{2}\r\n--b{0}--", n, type, body);
          type = fmt::format("multipart/mixed;boundary=b{}", n);
        }
        auto message = sip::Message::request("MESSAGE", "urn:service:sos");
        message.set_body(type, body);
        return verdict(sip::parse_body(message));
      },
      500);
}

TEST(Limits, XmlEntitiesAreNeverExpanded) {
  pugi::xml_document document;
  const auto* const text = R"(<!DOCTYPE r [<!ENTITY a "ha"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "README.md">]>
                              <r x="&b;">&b;&c;&lt;&#65;</r>)";
  ASSERT_EQ(verdict(parse_xml(text, document)), "accepted");
  EXPECT_STREQ(document.child("r").child_value(), "&b;&c;<A");
  EXPECT_STREQ(document.child("r").attribute("x").value(), "&b;");
}

int status_of(const std::string& message) {
  const auto parsed = sip::parse_message(message);
  return parsed.defect ? parsed.defect->status : 0;
}

TEST(Limits, HeaderFields) {
  EXPECT_EQ(status_of("SIP/2.0 200 OK\r\n" + repeated("X: y\r\n", 512) + "\r\n"), 0);
  EXPECT_EQ(status_of("SIP/2.0 200 OK\r\n" + repeated("X: y\r\n", 513) + "\r\n"), 513);
}

TEST(Limits, MessageSize) {
  std::string message = "SIP/2.0 200 OK\r\n\r\n";
  message.resize(256 * 1024, 'x');
  EXPECT_EQ(status_of(message), 0);
  EXPECT_EQ(status_of(message + 'x'), 513);
}

}  // namespace
}  // namespace mayday
