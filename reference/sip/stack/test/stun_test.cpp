#include "mayday/reference/sip/stack/stun.hpp"

#include <gtest/gtest.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::sip {
namespace {

// The transaction id, the addresses and their XOR-MAPPED-ADDRESS attributes are those of RFC 5769 2.2 and 2.3.
constexpr std::string_view id = "b7e7a701bc34d686fa87dfae";

std::string packet(std::string_view type_length_cookie, std::string_view attributes = "") {
  return replace_all(std::string(type_length_cookie).append(id).append(attributes), " ", "");
}

std::string answer(const std::string& hex, const std::string& ip = "192.0.2.1") {
  const auto response = answer_stun(from_hex(hex).value(), {ip, 32853});
  return response ? to_hex(*response) : "none";
}

TEST(Stun, MapsAnIpv4Address) {
  EXPECT_EQ(answer(packet("0001 0000 2112a442")), packet("0101 000c 2112a442", "0020 0008 0001 a147 e112a643"));
}

TEST(Stun, MapsAnIpv6Address) {
  EXPECT_EQ(answer(packet("0001 0000 2112a442"), "2001:db8:1234:5678:11:2233:4455:6677"),
            packet("0101 0018 2112a442", "0020 0014 0002 a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9"));
}

TEST(Stun, AnOptionalAttributeIsPassedOver) {
  EXPECT_EQ(answer(packet("0001 0008 2112a442", "8022 0004 74657374")),
            packet("0101 000c 2112a442", "0020 0008 0001 a147 e112a643"));
}

// RFC 5389 7.3.
TEST(Stun, OnlyAWholeBindingRequestIsAnswered) {
  for (const auto* const start :
       {"0101 0000 2112a442", "0011 0000 2112a442", "0001 0004 2112a442", "0001 0000 2112a443", "0001 0000 2112a4"}) {
    EXPECT_EQ(answer(packet(start)), "none") << start;
  }
}

}  // namespace
}  // namespace mayday::sip
