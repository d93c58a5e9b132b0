#include "mayday/reference/priority/scheme.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace mayday::priority {
namespace {

Result<Scheme> scheme_of(std::string_view order) {
  const auto json = *Json::parse(
      fmt::format(R"({{"custom": {{"Foo": ["3", "2", "1"], "Bar": ["C", "B", "A"]}}, "namespaces": [{}]}})", order),
      "test");
  auto scheme = Scheme::read(json);
  if (auto failure = json.failure()) return *failure;
  return scheme;
}

TEST(Scheme, TakesTheOrderingsOfRfc4412) {
  for (const auto* const order : {R"("foo", "bar")", R"("foo.3", "bar.c", "foo.2", "bar.b", "foo.1", "bar.a")",
                                  R"("bar.c", "foo", "bar.b", "bar.a")",
                                  R"("bar.c", ["foo.3", "bar.b"], ["foo.2", "bar.a"], "foo.1")", R"("Bar.C", "Foo")"}) {
    EXPECT_TRUE(scheme_of(order)) << order;
  }
  const auto tied = scheme_of(R"("bar.c", ["foo.3", "bar.b"])");
  EXPECT_EQ(tied->rank("FOO.3"), tied->rank("bar.b"));
  EXPECT_LT(tied->rank("bar.c").value(), tied->rank("foo.3").value());
  EXPECT_FALSE(tied->rank("bar.a"));
}

TEST(Scheme, RefusesTheOrderingsThatRfc4412Forbids) {
  for (const auto* const order :
       {R"("foo", "bar.c", "bar.a", "bar.b")", R"("foo.3", "bar.a", "foo.2", "bar.b", "foo.1", "bar.c")",
        R"("bar.c", "foo.1", "foo.3", "foo.2", "bar.a", "bar.b")",
        R"("bar.c", ["foo.1", "bar.b"], ["foo.3", "bar.a"], "foo.2")", R"(["foo.3", "foo.2"])", R"("foo", "foo.1")"}) {
    const auto scheme = scheme_of(order);
    ASSERT_FALSE(scheme) << order;
    EXPECT_THAT(scheme.error().message, testing::HasSubstr("not below"));
  }
}

TEST(Scheme, KnowsTheEndsOfEachRegisteredNamespace) {
  for (const auto& [highest, lowest, count] : {std::tuple{"dsn.flash-override", "dsn.routine", 5U},
                                               {"drsn.flash-override-override", "drsn.routine", 6U},
                                               {"q735.0", "q735.4", 5U},
                                               {"ets.0", "ets.4", 5U},
                                               {"wps.0", "wps.4", 5U},
                                               {"esnet.4", "esnet.0", 5U},
                                               {"mcpttp.15", "mcpttp.0", 16U},
                                               {"mcpttq.15", "mcpttq.0", 16U}}) {
    const auto values = scheme_of(fmt::format("\"{}\"", namespace_of(highest)))->values();
    EXPECT_EQ(std::tuple(values.front(), values.back(), values.size()), std::tuple(highest, lowest, count));
  }
}

}  // namespace
}  // namespace mayday::priority
