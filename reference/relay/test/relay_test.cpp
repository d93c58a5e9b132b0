// The real roles joined to each other, with real keys.

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/relay/aka.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/relay/test/lab.hpp"

namespace mayday::relay {
namespace {

std::size_t below(std::size_t bound) { return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, bound)); }

// Delivers all but the INFOs and their responses, which stay in flight.
void settle(Lab& lab) {
  for (std::size_t index = 0; index < lab.in_flight.size();) {
    if (lab.in_flight[index].data.find(" INFO\r\n") != std::string::npos) {
      ++index;
    } else {
      lab.deliver(lab.take(index));
    }
  }
}

std::vector<std::string> heard_by(const Lab& lab, Lab::Node ue) {
  std::vector<std::string> texts;
  for (const auto& signal : lab.told.at(ue)) {
    if (signal.name == "heard") texts.push_back(signal.values.at("text"));
  }
  return texts;
}

// Unlike the model, this lets the relay's INFOs and the server's cross, come twice and come late.
RC_GTEST_PROP(Relay, EachMemberHearsEachPacketOnceWhateverBecomesOfTheInfos, ()) {
  Lab lab("conformance/examples/relay", below(8) == 0);
  lab.start();
  std::vector<std::string> fire;
  std::vector<std::string> both;
  for (int move = 0; move < 80; ++move) {
    const auto choice = below(16);
    const std::string group = below(4) == 0 ? "police" : "fire";
    if (choice < 8 && !lab.in_flight.empty()) {
      const auto index = below(lab.in_flight.size());
      const auto sent = choice == 0 ? lab.in_flight[index] : lab.take(index);
      if (choice != 1) lab.deliver(sent);
    } else if (choice < 12) {
      const bool on_pc5 = below(2) == 0;
      lab.give(on_pc5 ? Lab::relay : Lab::server,
               Lab::about(group, on_pc5 ? "pc5" : "embms", "mode", below(3) == 0 ? "unicast" : "multicast"));
    } else if (choice == 12) {
      lab.wait(Time(4000));
    } else {
      both.push_back(std::to_string(move));
      if (group == "fire") fire.push_back(both.back());
      lab.give(Lab::server, Lab::about(group, "talk", "text", both.back()));
    }
    settle(lab);
  }
  for (const auto ue : Lab::ues) RC_ASSERT(heard_by(lab, ue) == (ue == Lab::carol ? both : fire));
}

std::ptrdiff_t groups_joined(const Lab& lab, Lab::Node ue) {
  return std::ranges::count(lab.told.at(ue), "joined", &Signal::name);
}

TEST(Relay, LinksNoMoreUesThanItsCap) {
  Lab lab("conformance/examples/relay", false, R"("cell")", R"("max_links": 2, "cell")");
  lab.start();
  EXPECT_EQ(std::ranges::count_if(Lab::ues, [&](auto ue) { return groups_joined(lab, ue) > 0; }), 2);
}

TEST(Relay, KeepsSixteenSessionsOnALink) {
  std::string groups = "sip:0@mcptt.example";
  for (int more = 1; more < 20; ++more) groups += "\", \"sip:" + std::to_string(more) + "@mcptt.example";
  Lab lab("conformance/examples/relay", false, "sip:police@mcptt.example", groups);
  lab.start();
  EXPECT_EQ(groups_joined(lab, Lab::carol), 16);
}

RC_GTEST_PROP(Frame, IsReadAsItWasWritten, (const std::string& payload)) {
  const Frame frame{static_cast<Frame::Type>(1 + below(Frame::names.size())),
                    static_cast<std::uint32_t>(below(1U << 24U)), static_cast<std::uint32_t>(below(1U << 24U)),
                    payload};
  const auto read = *Frame::parse(frame.bytes());
  RC_ASSERT(read.type == frame.type);
  RC_ASSERT(read.tmgi() == frame.tmgi());
  RC_ASSERT(read.payload == payload);
}

RC_GTEST_PROP(SealedKey, OpensUnderItsAssociationAndNoOther, (const std::string& seed)) {
  Random random(seed);
  const auto key = mikey::Key::make(mikey::Purpose::gmk, random);
  const octets::Secret association(random.bytes(16));
  const auto sealed = seal(key, association, random);
  RC_ASSERT(open_sealed(sealed, association).value().secret.view() == key.secret.view());
  RC_ASSERT_FALSE(open_sealed(sealed, octets::Secret(random.bytes(16))).has_value());
  auto bytes = *octets::from_base64(sealed);
  bytes.at(below(bytes.size())) ^= 1;
  RC_ASSERT_FALSE(open_sealed(octets::to_base64(bytes), association).has_value());
}

}  // namespace
}  // namespace mayday::relay
