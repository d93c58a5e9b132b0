// A server, a relay and three UEs on a network that loses, repeats, reorders and damages what they send.

#include <set>

#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/relay/test/lab.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"
#include "support/choices.hpp"
#include "support/data.hpp"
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

/// Judges what the nodes send and indicate, after each move.
class Watch {
 public:
  void after_move(Lab& lab) {
    for (const auto& sent : lab.in_flight) {
      require(sent.data.find("speech for") == std::string::npos, "media is never sent in the clear");
      if (sent.flow.local.port == server_port && sent.data.starts_with("SIP/2.0 200")) inspect_success(sent.data);
    }
    for (const auto ue : Lab::ues) {
      for (const auto& signal : std::exchange(lab.told.at(ue), {})) inspect_indication(ue, signal);
    }
  }

 private:
  static constexpr std::uint16_t server_port = 5060;

  void inspect_success(const std::string& response) {
    const auto message = sip::parse_message(response).message;
    const auto to = sip::parse_name_addr(message.first("To"));
    if (to && message.first("CSeq").ends_with("REGISTER")) accepted_.insert(lower(to->uri.user));
  }

  void inspect_indication(Lab::Node ue, const Signal& signal) {
    const auto* const user = std::array{"alice", "bob", "carol"}.at(ue - Lab::alice);
    if (signal.name == "registered") registered_.insert(ue);
    if (signal.name != "joined" && signal.name != "heard") return;
    require(registered_.contains(ue) && accepted_.contains(user), "no-traffic-before-registration", user);
    const auto& group = signal.values.at("group");
    require(ue == Lab::carol || group == "sip:fire@mcptt.example", "no-wrong-ue", user);
    if (signal.name == "heard")
      require(signal.values.at("text") == "speech for " + group.substr(4, group.find('@') - 4), "no-wrong-ue", user);
  }

  std::set<std::string> accepted_;  ///< By the server.
  std::set<Lab::Node> registered_;  ///< As they say themselves.
};

void play(Choices choices) {
  Lab lab(data_path("conformance/examples/relay"), choices.one_in(4));
  Watch watch;
  // Three seconds without loss, in which every UE joins its groups.
  for (int rounds = choices.one_in(4) ? 0 : 4; rounds > 0; --rounds) {
    lab.wait(Time(rounds == 4 ? 0 : 1000));
    for (; !lab.in_flight.empty(); lab.deliver(lab.take(0))) watch.after_move(lab);
  }
  for (int count = 0; count < max_moves && !choices.used_up(); ++count) {
    move(lab, choices);
    watch.after_move(lab);
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::play(mayday::fuzz::Choices(mayday::fuzz::as_text(data, size)));
  return 0;
}
