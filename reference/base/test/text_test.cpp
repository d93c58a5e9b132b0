#include "mayday/reference/base/text.hpp"

#include <gmock/gmock.h>

#include "mayday/reference/base/saved_text.hpp"

namespace mayday {
namespace {

using namespace std::string_view_literals;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Text, OnlyAsciiLettersHaveCase) {
  EXPECT_EQ(lower("@AZ[\xC3\x84"), "@az[\xC3\x84");
  EXPECT_TRUE(iequals("Call-ID", "cALL-id"));
  EXPECT_FALSE(iequals("[", "{"));
  EXPECT_TRUE(istarts_with("SIPS:a", "sip"));
  EXPECT_FALSE(istarts_with("si", "sip"));
}

TEST(Text, TrimPointsIntoItsInputEvenWhenNothingIsLeft) {
  EXPECT_EQ(trim(" \t\r\na b\r\n"), "a b");
  const std::string_view blank = "  ";
  EXPECT_EQ(trim(blank), "");
  EXPECT_EQ(static_cast<const void*>(trim(blank).data()), blank.data());
}

TEST(Text, SplitKeepsEmptyPieces) {
  EXPECT_THAT(split(",a,,b,", ','), ElementsAre("", "a", "", "b", ""));
  EXPECT_THAT(split("", ','), ElementsAre(""));
}

TEST(Text, ReplacementsAreNotSearchedAgain) {
  EXPECT_EQ(replace_all("aba", "a", "aa"), "aabaa");
  EXPECT_EQ(replace_all("ab", "", "x"), "ab");
}

TEST(Text, NumbersAreDigitsUpToTheMaximum) {
  EXPECT_EQ(to_number("000000000000000000000255", 255), 255U);
  EXPECT_EQ(to_number("18446744073709551615", UINT64_MAX), UINT64_MAX);
  EXPECT_FALSE(to_number("18446744073709551616", UINT64_MAX));
  for (const auto* const text : {"256", "", "+1", "-0", " 1", "1 ", "0x1"}) EXPECT_FALSE(to_number(text, 255)) << text;
}

TEST(Text, HexIsPairsOfDigits) {
  EXPECT_EQ(to_hex("\x00\x7F\xAB"sv), "007fab");
  EXPECT_EQ(from_hex("007FaB"), "\x00\x7F\xAB"sv);
  for (const auto* const text : {"a", "0g", "-1", " 1", "0x"}) EXPECT_FALSE(from_hex(text)) << text;
}

// The edges of the ranges in RFC 3629 4.
TEST(Text, Utf8HasNoOverlongFormsOrSurrogates) {
  for (const auto text : {"\x7F"sv, "\xC2\x80"sv, "\xDF\xBF"sv, "\xE0\xA0\x80"sv, "\xED\x9F\xBF"sv, "\xEE\x80\x80"sv,
                          "\xF0\x90\x80\x80"sv, "\xF4\x8F\xBF\xBF"sv}) {
    EXPECT_EQ(utf8_length(text), text.size()) << to_hex(text);
  }
  for (const auto text : {"\x80"sv, "\xC1\xBF"sv, "\xE0\x9F\xBF"sv, "\xED\xA0\x80"sv, "\xF0\x8F\xBF\xBF"sv,
                          "\xF4\x90\x80\x80"sv, "\xF5\x80\x80\x80"sv, "\xE2\x82"sv, "\xE2\x82z"sv}) {
    EXPECT_FALSE(is_utf8(text)) << to_hex(text);
  }
}

TEST(Text, PrintableLeavesNothingForATerminalToActOn) {
  EXPECT_EQ(printable("\x1B[2J\x7F\xC2\x9B\xFF é"), R"(\x1b[2J\x7f\xc2\x9b\xff é)");
  EXPECT_EQ(printable("abc", 3), "abc");
  EXPECT_EQ(printable("abéd", 3), "abé...");
}

TEST(Text, SuggestsTheNearestWordIfOneIsNear) {
  EXPECT_EQ(suggestion("T2_sm", {"t1_ms", "t2_ms", "listen"}), " (did you mean \"t2_ms\"?)");
  EXPECT_EQ(suggestion("colour", {"t1_ms", "listen"}), "");
}

TEST(SavedText, EveryEncodingGivesUtf8) {
  const auto utf8 = "{é\xF0\x9F\x9A\x91"sv;
  const std::string little("{\0\xE9\0\x3D\xD8\x91\xDE"sv);
  const std::string big("\0{\0\xE9\xD8\x3D\xDE\x91"sv);
  for (const auto& saved :
       {std::string(utf8), "\xEF\xBB\xBF" + std::string(utf8), little, "\xFF\xFE" + little, big, "\xFE\xFF" + big}) {
    const auto text = decode_saved_text(saved);
    ASSERT_TRUE(text) << to_hex(saved);
    EXPECT_EQ(*text, utf8) << to_hex(saved);
  }
}

TEST(SavedText, WhatCannotBeReadIsNamed) {
  for (const auto& [saved, cause] : {std::pair{"\xFF\xFE{\0}"sv, "odd number"},
                                     {"\xFF\xFE{\0\x3D\xD8"sv, "surrogate"},
                                     {"\xFE\xFF\xDE\x91\0{"sv, "surrogate"},
                                     {"\xFF\xFE\0\0{\0\0\0"sv, "UTF-32"},
                                     {"\0\0\xFE\xFF\0\0\0{"sv, "UTF-32"}}) {
    const auto text = decode_saved_text(saved);
    ASSERT_FALSE(text) << to_hex(saved);
    EXPECT_THAT(text.error().message, HasSubstr(cause));
  }
}

TEST(SavedText, MixedLineEndsBecomeOneKind) { EXPECT_EQ(with_line_ends("a\r\nb\rc\n\rd", "|"), "a|b|c||d"); }

TEST(SavedText, ColumnsCountCharacters) {
  EXPECT_EQ(describe({"wrong", 6}, "f", "a\néé!"), "f:2:3: wrong");
  EXPECT_EQ(describe({"wrong", 0}, "f", ""), "f:1:1: wrong");
  EXPECT_EQ(describe({"wrong"}, "f", "a"), "f: wrong");
}

}  // namespace
}  // namespace mayday
