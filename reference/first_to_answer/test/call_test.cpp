// The real roles joined to each other, with real keys.

#include <set>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/first_to_answer/test/lab.hpp"
#include "mayday/reference/sip/parser.hpp"

namespace mayday::mcptt {
namespace {

using namespace std::chrono_literals;

constexpr auto* keys = "vectors/keys";

std::size_t below(std::size_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, bound));
}

void talk(Lab& lab, std::size_t user) {
  lab.give(user, Signal{"talk", {{"text", std::string("this is ") + Lab::users.at(user)}}});
}

struct Costs {
  int sip_messages = 0;
  int keys_made = 0;
  int hops_until_caller_talks = 0;
  int hops_until_winner_is_heard = 0;

  bool operator==(const Costs&) const = default;
};

// Three users ring, and then this many answer at once. Every message takes one hop, and both users talk at each.
Costs costs_of(std::string_view pck_maker, std::size_t answerers) {
  Lab lab(keys, pck_maker, false);
  Costs costs;
  const auto hop = [&] {
    for (const auto& sent : std::exchange(lab.in_flight, {})) {
      costs.sip_messages += Lab::is_media(sent) ? 0 : 1;
      lab.deliver(sent);
    }
  };
  for (lab.call(); !lab.in_flight.empty();) hop();
  for (std::size_t user = 1; user <= answerers; ++user) lab.give(user, Signal{"answer"});
  for (int hops = 1; hops < 12; ++hops) {
    hop();
    talk(lab, 0);
    if (costs.hops_until_caller_talks == 0 && std::ranges::any_of(lab.in_flight, Lab::is_media))
      costs.hops_until_caller_talks = hops;
    talk(lab, 1);
    const auto is_heard = [](const Lab::Told& told) { return told.node == 0 && told.signal.name == "media"; };
    if (costs.hops_until_winner_is_heard == 0 && std::ranges::any_of(lab.told, is_heard))
      costs.hops_until_winner_is_heard = hops;
  }
  std::set<std::string> ids;
  for (const auto& told : lab.told) {
    if (told.signal.name == "keyed") ids.insert(told.signal.values.at("key_id"));
  }
  costs.keys_made = static_cast<int>(ids.size());
  return costs;
}

// The figures of docs/first-to-answer.md. Ringing takes 8 messages, the answer 4, and each user who is cancelled 4; one
// who answers late takes 6 (200, CANCEL and its 200, ACK, BYE and its 200). The caller's key adds 4.
TEST(Designs, CostWhatTheDocsSay) {
  EXPECT_EQ(costs_of("answerer", 1), (Costs{20, 1, 2, 3}));
  EXPECT_EQ(costs_of("answerer", 3), (Costs{24, 3, 2, 3}));
  EXPECT_EQ(costs_of("caller", 1), (Costs{24, 1, 6, 6}));
  EXPECT_EQ(costs_of("caller", 3), (Costs{28, 1, 6, 6}));
}

TEST(Call, AHangUpThatCrossesTheCallersKeyIsNoFailureOfTheKey) {
  Lab lab(keys, "caller", false);
  for (lab.call(); !lab.in_flight.empty();) lab.deliver(lab.take(0));
  lab.give(1, Signal{"answer"});
  while (!lab.in_flight.at(0).data.starts_with("UPDATE")) lab.deliver(lab.take(0));
  lab.give(1, Signal{"hang-up"});
  while (!lab.in_flight.empty()) {
    if (const auto sent = lab.take(0); !sent.data.starts_with("BYE")) lab.deliver(sent);
  }
  std::vector<std::string> to_caller;
  for (const auto& told : lab.told) {
    if (told.node == 0) to_caller.push_back(told.signal.name);
  }
  EXPECT_EQ(to_caller, (std::vector<std::string>{"answered", "keyed", "ended"}));
}

TEST(Call, CanBeEndedAtTheServersCapOnTransactions) {
  Lab lab(keys, "answerer", false, R"("max_transactions": 1)");
  lab.call();
  for (const auto& [user, act] : {std::pair(1, "answer"), {0, "hang-up"}}) {
    while (!lab.in_flight.empty()) lab.deliver(lab.take(0));
    lab.told.clear();
    lab.give(user, Signal{act});
  }
  while (!lab.in_flight.empty()) lab.deliver(lab.take(0));
  const auto is_winners_end = [](const Lab::Told& told) { return told.node == 1 && told.signal.name == "ended"; };
  EXPECT_TRUE(std::ranges::any_of(lab.told, is_winners_end));
}

void move_at_random(Lab& lab, bool with_csk) {
  const auto choice = below(20);
  if (choice < 14 && !lab.in_flight.empty()) {
    const auto sent = lab.take(below(2) == 0 ? 0 : below(lab.in_flight.size()));
    RC_ASSERT(sent.data.find("this is") == std::string::npos);
    RC_ASSERT(!with_csk || sent.data.find("@mcptt.example") == std::string::npos);
    if (choice == 0) return;
    if (choice == 1) lab.in_flight.push_back(sent);
    lab.deliver(sent);
    // Everyone gets the media, as on a shared bearer.
    for (std::uint16_t port = 6000; Lab::is_media(sent) && port < 6004; ++port)
      lab.deliver({{sent.flow.transport, sent.flow.local, {"127.0.0.1", port}}, sent.data});
  } else if (choice < 17) {
    lab.give(1 + below(3), Signal{below(12) == 0 ? "hang-up" : "answer"});
  } else if (choice < 19) {
    for (std::size_t user = 0; user < 4; ++user) talk(lab, user);
  } else {
    lab.wait(Time(below(1200)));
  }
}

RC_GTEST_PROP(Call, OnlyTheCallerAndOneInviteeHearEachOther, (bool caller_keys, bool with_csk)) {
  Lab lab(keys, caller_keys ? "caller" : "answerer", with_csk);
  lab.call();
  for (int move = 0; move < 120; ++move) move_at_random(lab, with_csk);
  std::string winner;
  bool was_heard = false;
  for (const auto& [node, at, signal] : lab.told) {
    if (signal.name == "answered") winner = signal.values.at("by");
    RC_ASSERT(signal.name != "key-failed");
    if (signal.name != "media") continue;
    was_heard = true;
    const auto speaker = "sip:" + signal.values.at("text").substr(8) + "@mcptt.example";
    RC_ASSERT(speaker == (node == 0 ? winner : Lab::id_of(0)));
    RC_ASSERT(node == 0U || Lab::id_of(node) == winner);
  }
  RC_CLASSIFY(was_heard);
  for (int round = 0; round < 3; ++round) lab.wait(2h);
  RC_ASSERT(lab.is_at_rest());
}

RC_GTEST_PROP(Content, ComesBackWhateverItsIdsHold, (bool with_key, bool indication)) {
  const auto id = [] {
    return "sip:" + *rc::gen::container<std::string>(rc::gen::elementOf(std::string("a<>&\"';=@]-%/")));
  };
  const Content content{"v=0\r\n",  id(),         id(),
                        id(),       id(),         id(),
                        indication, {id(), id()}, KmsRedirect{id(), id(), id(), id(), id(), id(), {id()}, {}}};
  const octets::Secret key(std::string(16, 'k'));
  const Protection sender("\x20\1\2\3", key, "one", "other");
  const Protection receiver("\x20\1\2\3", key, "other", "one");
  Random random("content");
  auto message = sip::Message::request("INVITE", "sip:a.example");
  write_content(message, content, with_key ? &sender : nullptr, random);
  const auto parsed = sip::parse_message(message.text()).message;
  const auto received = read_content(parsed, &receiver);
  RC_ASSERT(!received.malformed && !received.undecryptable && static_cast<const Content&>(received) == content);
  RC_ASSERT(read_content(parsed, &sender).undecryptable.has_value() == with_key);
}

}  // namespace
}  // namespace mayday::mcptt
