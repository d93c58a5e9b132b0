#include "mayday/reference/sip/typed_message.hpp"

#include <gtest/gtest.h>

namespace mayday::sip {
namespace {

TEST(TypedHeader, HasAnItemForEachValue) {
  const auto parsed = parse_message(
      "INVITE tel:112 SIP/2.0\r\nv: SIP/2.0/UDP a.example, SIP/2.0/TCP b.example:5070\r\nSupported:\r\n"
      "Date: Tue, 02 Jun 2026 10:00:00 GMT\r\nm: *\r\nX-Own: a, b\r\nResource-Priority: ets.0\r\nl: 0\r\n\r\n");
  const auto header = parse_typed_header(parsed);
  ASSERT_TRUE(header) << header.error().message;
  const auto& items = header->items;
  ASSERT_EQ(items.size(), 7U);
  EXPECT_EQ(header->uri.user, "112");
  EXPECT_EQ(items[0].name, "Via");
  EXPECT_EQ(std::get<Via>(items[0].value).host, "a.example");
  EXPECT_EQ(std::get<Via>(items[1].value).port, 5070);
  EXPECT_EQ(std::get<std::string_view>(items[2].value), "Tue, 02 Jun 2026 10:00:00 GMT");
  EXPECT_EQ(std::get<std::string_view>(items[3].value), "*");
  EXPECT_EQ(std::get<std::string_view>(items[4].value), "a, b");
  EXPECT_EQ(std::get<ResourceValue>(items[5].value).name_space, "ets");
  EXPECT_EQ(std::get<std::uint32_t>(items[6].value), 0U);
}

TEST(TypedHeader, NamesTheFieldAndThePlaceOfAnError) {
  for (const std::string field : {"Route: <sip:a>, <sip:b>!", "CSeq: !", "X-Own: a\x01", "Require: a,@"}) {
    const auto text = "SIP/2.0 200 OK\r\n" + field + "\r\n\r\n";
    const auto header = parse_typed_header(parse_message(text));
    ASSERT_FALSE(header) << field;
    EXPECT_TRUE(header.error().message.starts_with(field.substr(0, field.find(' ')))) << header.error().message;
    EXPECT_EQ(header.error().offset, text.size() - 5) << field;
  }
}

}  // namespace
}  // namespace mayday::sip
