// A server, a relay and three UEs on a network that loses, repeats, reorders and damages what they send.

#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/relay/test/lab.hpp"
#include "support/choices.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using relay::Lab;

constexpr int max_moves = 120;

void damage(std::string& data, Choices& choices) {
  const auto at = (choices.below(256) * 256 + choices.below(256)) % (data.size() + 1);
  const auto bytes = choices.bytes(1 + choices.below(8));
  data.replace(at, choices.one_in(8) ? data.size() : bytes.size(), bytes);
  if (const auto frame = relay::Frame::parse(data))
    require(frame->bytes() == data, "a frame is written as it was read");
}

void move(Lab& lab, Choices& choices) {
  const auto choice = choices.below(32);
  if (choice < 24 && !lab.in_flight.empty()) {
    auto sent = lab.take(choice < 16 ? 0 : choices.below(lab.in_flight.size()));
    require(sent.data.find("speech for") == std::string::npos, "media is never sent in the clear");
    if (choice == 20) lab.in_flight.push_back(sent);
    if (choice == 21 || choice == 22) damage(sent.data, choices);
    if (choice != 23) lab.deliver(sent);
  } else if (choice < 30) {
    const std::string group = choices.among({"fire", "police"});
    const std::string name = choices.among({"talk", "talk", "pc5", "embms", "join", "leave", "register"});
    const auto any = static_cast<Lab::Node>(choices.below(lab.told.size()));
    const auto node = name == "pc5" ? Lab::relay : name == "embms" ? Lab::server : any;
    lab.give(node, name == "talk" ? Lab::about(group, name, "text", "speech for " + group)
                                  : Lab::about(group, name, "mode", choices.among({"multicast", "unicast", "auto"})));
  } else {
    lab.wait(Time(choices.among({100, 1100, 16'000, 33'000, 400'000})));
  }
}

void play(Choices choices) {
  Lab lab(MAYDAY_EXAMPLE, choices.one_in(4));
  if (!choices.one_in(4)) lab.start();
  for (int count = 0; count < max_moves && !choices.used_up(); ++count) move(lab, choices);
  for (const auto ue : {Lab::alice, Lab::bob}) {
    for (const auto& signal : lab.told.at(ue)) {
      require(signal.name != "heard" || signal.values.at("text") == "speech for fire",
              "a UE hears only the groups that it is in");
    }
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::play(mayday::fuzz::Choices(mayday::fuzz::as_text(data, size)));
  return 0;
}
