#include "mayday/reference/crypto/digest_auth.hpp"

#include <gtest/gtest.h>

namespace mayday::crypto {
namespace {

// The figures of RFC 2617 3.5.
DigestInput example() {
  return {"Mufasa", "testrealm@host.com", "Circle Of Life",
          "GET",    "/dir/index.html",    "dcd98b7102dd2f0e8b11d0f600bfb0c093",
          "auth",   "00000001",           "0a4f113b"};
}

TEST(DigestAuth, GivesTheResponseOfRfc2617) {
  EXPECT_EQ(digest_response(example()), "6629fae49393a05397450978507c4ef1");
  EXPECT_TRUE(is_digest_response("6629FAE49393A05397450978507C4EF1", example()));
  EXPECT_FALSE(is_digest_response("6629fae49393a05397450978507c4ef0", example()));
  EXPECT_FALSE(is_digest_response("", example()));
}

TEST(DigestAuth, ReadsTheCredentialsThatItWrites) {
  auto input = example();
  input.username = R"(a "b", c\)";
  const auto text = digest_credentials(input);
  EXPECT_EQ(DigestInput::of(parse_digest(text).value()).username, input.username);
}

TEST(DigestAuth, RefusesOtherSchemesAndRepeatedParameters) {
  EXPECT_TRUE(parse_digest("digest nonce=\"a\""));
  EXPECT_FALSE(parse_digest("Basic nonce=\"a\""));
  EXPECT_FALSE(parse_digest("Digest nonce=\"a\", Nonce=\"b\""));
  EXPECT_FALSE(parse_digest("Digest nonce=\"a"));
}

}  // namespace
}  // namespace mayday::crypto
