#include "mayday/reference/crypto/milenage.hpp"

#include <cstdio>
#include <fstream>
#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::crypto {
namespace {

using testing::HasSubstr;

void expect_sets(const std::string& text, std::size_t count) {
  const auto sets = Json::parse(text, "sets")->items();
  ASSERT_EQ(sets.size(), count);
  for (const auto& set : sets) {
    const auto octets = [&](const char* name) { return *from_hex(set[name].string()); };
    const auto opc = Milenage::opc_of(Wiped(octets("k")), Wiped(octets("op")));
    const Milenage milenage(Wiped(octets("k")), opc);
    const auto keys = milenage.keys(octets("rand"));
    EXPECT_EQ(opc.view(), octets("opc"));
    EXPECT_EQ(milenage.macs(octets("rand"), number_from(octets("sqn")),
                            static_cast<std::uint16_t>(number_from(octets("amf")))),
              octets("f1") + octets("f1star"));
    EXPECT_EQ(keys.res.view(), octets("f2"));
    EXPECT_EQ(keys.ck.view(), octets("f3"));
    EXPECT_EQ(keys.ik.view(), octets("f4"));
    EXPECT_EQ(keys.ak.view(), octets("f5"));
    EXPECT_EQ(keys.resync_ak.view(), octets("f5star"));
  }
}

std::string output_of(const std::string& command) {
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  std::string output;
  for (int c = 0; pipe && (c = std::fgetc(pipe.get())) != EOF;) output.push_back(static_cast<char>(c));
  return output;
}

TEST(Milenage, GivesTestSet1OfTs35208) {
  expect_sets(R"([{"k": "465b5ce8b199b49faa5f0a2ee238a6bc", "rand": "23553cbe9637a89d218ae64dae47bf35",
                   "sqn": "ff9bb4d0b607", "amf": "b9b9", "op": "cdc202d5123e20f62b6d676ac72cb318",
                   "opc": "cd63cb71954a9f4e48a5994e37a02baf", "f1": "4a9ffac354dfafb3", "f1star": "01cfaf9ec4e871e9",
                   "f2": "a54211d5e3ba50bf", "f3": "b40ba9a3c58b2a05bbf0d987b21bf8cb",
                   "f4": "f769bcd751044604127672711c6d3441", "f5": "aa689c648370", "f5star": "451e8beca43b"}])",
              1);
}

TEST(Milenage, GivesAllTwentySets) {
  const auto* const folder = std::getenv("MAYDAY_EXTERNAL_DATA");
  const std::ifstream file(fmt::format("{}/supl/milenage_ts35208.json", folder != nullptr ? folder : ""));
  if (!file) GTEST_SKIP() << "MAYDAY_EXTERNAL_DATA does not name a folder that holds supl";
  std::ostringstream text;
  text << file.rdbuf();
  expect_sets(text.str(), 20);
}

TEST(Milenage, AgreesWithOsmoAucGenOnRandomInputs) {
  if (output_of("command -v osmo-auc-gen").empty()) GTEST_SKIP() << "osmo-auc-gen is not installed";
  Random random("35.206");
  for (int round = 0; round < 50; ++round) {
    const auto k = random.bytes(16);
    const auto op = random.bytes(16);
    const auto rand = random.bytes(16);
    const auto amf = random.bytes(2);
    const auto sqn = number_from(random.bytes(6)) | 64U;
    const Milenage milenage(Wiped(k), Milenage::opc_of(Wiped(k), Wiped(op)));
    const auto command = fmt::format("osmo-auc-gen -3 -a MILENAGE -k {} -O {} -r {} -f {}", to_hex(k), to_hex(op),
                                     to_hex(rand), to_hex(amf));
    const auto theirs = output_of(fmt::format("{} -s {}", command, sqn));
    const auto keys = milenage.keys(rand);
    EXPECT_THAT(theirs,
                HasSubstr("AUTN:\t" + to_hex(milenage.autn(rand, sqn, static_cast<std::uint16_t>(number_from(amf))))));
    EXPECT_THAT(theirs, HasSubstr("\nRES:\t" + to_hex(keys.res.view())));
    EXPECT_THAT(theirs, HasSubstr("CK:\t" + to_hex(keys.ck.view())));
    EXPECT_THAT(theirs, HasSubstr("IK:\t" + to_hex(keys.ik.view())));
    EXPECT_THAT(output_of(fmt::format("{} -A {}", command, to_hex(milenage.auts(rand, sqn)))),
                HasSubstr(fmt::format("SQN.MS:\t{}\n", sqn)));
  }
}

TEST(Milenage, AnyChangedBitOfATokenIsNoticed) {
  Random random("33.102");
  const Milenage milenage{Wiped(random.bytes(16)), Wiped(random.bytes(16))};
  const auto rand = random.bytes(16);
  const auto autn = milenage.autn(rand, highest_sqn, 0x8000);
  const auto auts = milenage.auts(rand, 77);
  EXPECT_TRUE(milenage.open_autn(rand, autn).authentic && milenage.open_auts(rand, auts).authentic);
  EXPECT_EQ(milenage.open_autn(rand, autn).sqn, highest_sqn);
  EXPECT_EQ(milenage.open_auts(rand, auts).sqn, 77U);
  const auto turned = [](std::string token, std::size_t bit) {
    auto& octet = token[bit / 8 % token.size()];
    octet = static_cast<char>(octet ^ 1 << bit % 8);
    return token;
  };
  for (std::size_t bit = 0; bit < 128; ++bit) {
    EXPECT_FALSE(milenage.open_autn(rand, turned(autn, bit)).authentic ||
                 milenage.open_auts(rand, turned(auts, bit)).authentic);
  }
}

}  // namespace
}  // namespace mayday::crypto
