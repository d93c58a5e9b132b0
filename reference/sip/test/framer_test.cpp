#include "mayday/reference/sip/framer.hpp"

#include <gmock/gmock.h>

#include "mayday/reference/test/generators.hpp"

namespace mayday::sip {
namespace {

using Kind = Framer::Frame::Kind;
using Frames = std::vector<std::string>;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr std::size_t limit = 256 * 1024;

std::string header_for(std::size_t length) { return fmt::format("SIP/2.0 200 OK\r\nl: {:06}\r\n\r\n", length); }

/// A message as its bytes, and any other frame by its kind and status.
Frames feed(Framer& framer, std::string_view bytes) {
  Frames frames;
  framer.feed(bytes);
  while (const auto frame = framer.next()) {
    if (frame->defect) {
      frames.push_back(fmt::format("{} {}", frame->kind == Kind::broken ? "broken" : "skipped", frame->defect->status));
    } else {
      frames.push_back(frame->kind == Kind::ping ? "ping" : frame->bytes);
    }
  }
  return frames;
}

TEST(Framer, WaitsForTheWholeBody) {
  Framer framer;
  EXPECT_THAT(feed(framer, header_for(5) + "\r\n\r\n"), IsEmpty());
  EXPECT_FALSE(framer.between_messages());
  EXPECT_THAT(feed(framer, "!"), ElementsAre(header_for(5) + "\r\n\r\n!"));
  EXPECT_TRUE(framer.between_messages());
}

// RFC 3261 7.5 and RFC 5626 3.5.1.
TEST(Framer, OnlyTwoLineEndsInARowAreAPing) {
  Framer framer;
  const auto message = header_for(0);
  EXPECT_THAT(feed(framer, "\r\n" + message + "\r\n" + message + "\r\n\r\n"), ElementsAre(message, message, "ping"));
}

// RFC 3261 18.3.
TEST(Framer, WithoutOneClearLengthTheStreamIsLost) {
  for (const std::string fields : {"", "l: -1\r\n", "l: 1\r\nContent-Length: 2\r\n", "X: y\nl: 0\r\n"}) {
    Framer framer;
    EXPECT_THAT(feed(framer, "SIP/2.0 200 OK\r\n" + fields + "\r\n" + header_for(0)), ElementsAre("broken 400"));
    EXPECT_THAT(feed(framer, header_for(0)), IsEmpty());
  }
}

TEST(Framer, AnOffsetCountsFromTheStartOfTheFrame) {
  Framer framer;
  framer.feed("SIP/2.0 200 OK\r\nX: y\nl: 0\r\n\r\n");
  const auto frame = framer.next();
  ASSERT_TRUE(frame && frame->defect);
  EXPECT_EQ(frame->defect->error.offset, frame->bytes.find("\nl"));
}

TEST(Framer, AMessageOverTheLimitCostsOnlyItself) {
  Framer framer;
  const auto room = limit - header_for(0).size();
  const auto largest = header_for(room) + std::string(room, 'x');
  EXPECT_TRUE(feed(framer, largest) == Frames{largest});
  EXPECT_THAT(feed(framer, header_for(room + 1)), ElementsAre("skipped 513"));
  EXPECT_THAT(feed(framer, std::string(room, '\n')), IsEmpty());
  EXPECT_THAT(feed(framer, "x" + header_for(0)), ElementsAre(header_for(0)));
}

TEST(Framer, AHeaderWithoutEndIsGivenUpAtTheLimit) {
  Framer framer;
  EXPECT_THAT(feed(framer, std::string(limit - 1, 'x')), IsEmpty());
  EXPECT_THAT(feed(framer, "x"), ElementsAre("broken 513"));
}

RC_GTEST_PROP(Framer, AnySplitGivesTheMessagesThatWereSent, ()) {
  std::string stream;
  Frames sent;
  for (auto count = 1 + gen::below(3); count > 0; --count) {
    const auto line_ends = gen::below(5);
    for (std::size_t i = 0; i < line_ends; ++i) stream += "\r\n";
    sent.insert(sent.end(), line_ends / 2, "ping");
    const auto body = gen::one_of({"", "\r\n\r\n", header_for(3)}) + gen::bytes(8);
    sent.push_back(fmt::format("BYE sip:h SIP/2.0\r\nX: y\r\n l: 9\r\n{}:{}{}\r\n\r\n{}",
                               gen::any_case(gen::one_of({"l", "Content-Length"})), gen::sws(), body.size(), body));
    stream += sent.back();
  }
  Framer framer;
  Frames received;
  const auto longest = 1 + gen::below(60);
  for (std::string_view rest = stream; !rest.empty();) {
    const auto piece = rest.substr(0, 1 + gen::below(longest));
    rest.remove_prefix(piece.size());
    std::ranges::copy(feed(framer, piece), std::back_inserter(received));
  }
  RC_ASSERT(received == sent);
  RC_ASSERT(framer.between_messages());
}

}  // namespace
}  // namespace mayday::sip
