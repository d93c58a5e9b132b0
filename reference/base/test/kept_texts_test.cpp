#include "mayday/reference/base/kept_texts.hpp"

#include <optional>

#include <gtest/gtest.h>

namespace mayday {
namespace {

TEST(KeptTexts, ACopyKeepsWhatTheOriginalHeldAndTheyDoNotOverwriteEachOther) {
  std::optional<KeptTexts> original(std::in_place);
  const auto shared = original->keep({"To", ": ", "a"});
  auto copy = *original;
  const auto own = copy.keep({"copy"});
  EXPECT_EQ(original->keep({"original"}), "original");
  original.reset();
  EXPECT_EQ(shared, "To: a");
  EXPECT_EQ(own, "copy");
}

TEST(KeptTexts, ATextStaysPutHoweverManyFollow) {
  KeptTexts texts;
  const auto first = texts.adopt("short");
  for (int i = 0; i < 300'000; ++i) ASSERT_EQ(texts.adopt({}).size() + texts.keep({first}).size(), 5U);
  EXPECT_EQ(first, "short");
}

}  // namespace
}  // namespace mayday
