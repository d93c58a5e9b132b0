#include <random>

#include <boost/json/parse.hpp>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/ulp/message.hpp"
#include "mayday/reference/ulp/schema.hpp"
#include "mayday/reference/ulp/test/values.hpp"

namespace mayday::ulp {
namespace {

namespace json = boost::json;

json::value any_pdu(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  return Values{[&](auto low, auto high) { return std::uniform_int_distribution(low, high)(random); }}.of(&pdu_type());
}

json::value pdu_with(const std::string& message) {
  return json::parse(R"({"length": 0, "version": {"maj": 2, "min": 0, "servind": 0}, "sessionID": {}, "message": )" +
                     message + "}");
}

RC_GTEST_PROP(Ulp, EveryValueSurvivesARoundTrip, (std::uint64_t seed)) {
  const auto pdu = any_pdu(seed);
  const auto bytes = encode(pdu_type(), pdu);
  RC_ASSERT(static_cast<bool>(bytes));
  const auto again = decode(pdu_type(), *bytes);
  RC_ASSERT(static_cast<bool>(again && *again == pdu));
  RC_ASSERT(!static_cast<bool>(decode(pdu_type(), bytes->substr(0, seed % bytes->size()))));
}

RC_GTEST_PROP(Ulp, WhatIsReadWithABitTurnedIsWrittenTheSame, (std::uint64_t seed)) {
  const auto sound = *encode(pdu_type(), any_pdu(seed));
  for (std::size_t bit = 40 + seed % 3; bit < std::min<std::size_t>(8 * sound.size(), 600); bit += 3) {
    auto bytes = sound;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    if (const auto pdu = decode(pdu_type(), bytes)) RC_ASSERT(*encode(pdu_type(), *pdu) == bytes);
  }
}

TEST(Ulp, AnErrorNamesTheField) {
  const auto error_of = [](const std::string& message) {
    return encode(pdu_type(), pdu_with(message)).error().message;
  };
  EXPECT_EQ(error_of(R"({"msSUPLINIT": {"posMethod": "eCID", "sLPMode": "proxy", "qoP": {"horacc": 128}}})"),
            "message.msSUPLINIT.qoP.horacc: 128 is outside the range 0 to 127");
  EXPECT_EQ(error_of(R"({"msSUPLINIT": {"posMethod": "eCID"}})"), "message.msSUPLINIT: sLPMode is missing");
  EXPECT_EQ(error_of(R"({"msSUPLRESPONSE": {"posMethod": "eCID", "sLPAddress": {"fqdn": "a_b"}}})"),
            "message.msSUPLRESPONSE.sLPAddress.fqdn: \"_\" is not in the alphabet");
  EXPECT_EQ(error_of(R"({"msSUPLEND": {"ver": "00"}})"), "message.msSUPLEND.ver: expected 64 bits");
  EXPECT_EQ(error_of(R"({"msSUPLEND": {"statusCode": "notAuthorized"}})"),
            "message.msSUPLEND.statusCode: there is no alternative notAuthorized");
  EXPECT_EQ(error_of(R"({"msSUPLEND": {"status": 1}})"), "message.msSUPLEND: there is no field status");
}

// X.691 11.9.3.8: after the 50 bits that lead to it, the content goes as C1, 16384 octets, and then the rest.
TEST(Ulp, ALongExtensionGoesInFragments) {
  for (const std::size_t rest : {0, 5}) {
    const auto pdu = pdu_with(R"({"msSUPLREPORT": ")" + std::string(2 * (16384 + rest), '0') + "\"}");
    const auto bytes = *encode(pdu_type(), pdu);
    EXPECT_EQ(to_hex(bytes.substr(5, 3)), "21b040");  // 00, 1, 0000110, 11000001.
    EXPECT_EQ(bytes.size(), 5 + 2 + 1 + 16384 + 1 + rest);
    EXPECT_EQ(*decode(pdu_type(), bytes), pdu);
  }
}

TEST(Ulp, AFrameIsAsLongAsItSays) {
  const auto frame = write_message({.kind = Message::Kind::end, .status = "authNetFailure"});
  auto stream = frame + frame.substr(0, 3);
  EXPECT_EQ(cut_frame(stream), frame);
  EXPECT_EQ(cut_frame(stream), std::nullopt);
  EXPECT_TRUE(read_message(frame)->is_refusal());
  auto longer = frame;
  ++longer[1];
  EXPECT_TRUE(read_message(longer).error().message.starts_with("length:"));
}

}  // namespace
}  // namespace mayday::ulp
