// A server and four clients on a network that loses, repeats, reorders and damages what they send.

#include <set>

#include "mayday/reference/first_to_answer/test/lab.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "support/choices.hpp"
#include "support/data.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using mcptt::Lab;

constexpr int max_moves = 80;

class Run {
 public:
  explicit Run(Choices& choices)
      : choices_(choices),
        with_csk_(choices.one_in(2)),
        lab_(data_path("vectors/keys"), choices.among({"answerer", "caller"}), with_csk_) {}

  void play() {
    lab_.call();
    for (int count = 0; count < max_moves && !choices_.used_up(); ++count) {
      move();
      inspect_indications();
    }
    for (int round = 0; round < 3; ++round) lab_.wait(std::chrono::hours(2));
    require(lab_.is_at_rest(), "every-party-ends");
    for (const auto& sent : lab_.in_flight) inspect(sent);
  }

 private:
  void move() {
    const auto choice = choices_.below(32);
    if (choice < 22 && !lab_.in_flight.empty()) {
      auto sent = lab_.take(choice < 14 ? 0 : choices_.below(lab_.in_flight.size()));
      inspect(sent);
      if (choice == 18) lab_.in_flight.push_back(sent);
      if (choice == 19 || choice == 20) damage(sent.data);
      if (choice != 21) lab_.deliver(sent);
    } else if (choice < 30) {
      const auto* const name = choices_.among({"answer", "answer", "answer", "talk", "talk", "hang-up", "call"});
      lab_.give(choices_.below(Lab::users.size()), Signal{name, {{"text", "in the clear"}, {"to", Lab::id_of(1)}}});
    } else {
      lab_.wait(Time(choices_.among({100, 600, 33'000, 61'000})));
    }
  }

  // In place, so that Content-Length stays right and the damage gets as far as the bodies.
  void damage(std::string& data) {
    const auto at = (choices_.below(256) * 256 + choices_.below(256)) % data.size();
    const auto bytes = choices_.bytes(std::min(1 + choices_.below(8), data.size() - at));
    data.replace(at, bytes.size(), bytes);
    is_damaged_ = true;
  }

  void inspect(const Bytes& sent) {
    require(sent.data.find("in the clear") == std::string::npos, "media is never sent in the clear");
    require(!with_csk_ || is_damaged_ || sent.data.find("@mcptt.example") == std::string::npos,
            "no ID is sent in the clear", sent.data);
    const std::size_t sender = sent.flow.local.port % 1000;
    require(sent.flow.local.port < 6000 || keyed_.contains(sender), "no-media-before-key");
    if (sender != Lab::server || is_damaged_) return;
    const auto message = sip::parse_message(sent.data).message;
    if (message.status() != 200 || !message.first("CSeq").ends_with("INVITE")) return;
    const auto first = answers_.emplace(message.first("Call-ID"), message.body()).first;
    require(first->second == message.body(), "at-most-one-connected", sent.data);
  }

  void inspect_indications() {
    for (const auto& [node, at, signal] : std::exchange(lab_.told, {})) {
      if (signal.name == "media") {
        require(keyed_.contains(node), "no-media-before-key");
        require(signal.values.at("text") == "in the clear", "what is played was said", signal.values.at("text"));
      }
      if (signal.name != "keyed") continue;
      keyed_.insert(node);
      auto& holders = holders_[signal.values.at("key_id")];
      holders.insert({Lab::id_of(node), signal.values.at("peer")});
      require(holders.size() <= 2, "pck-stays-with-the-two");
    }
  }

  Choices& choices_;
  bool with_csk_;
  bool is_damaged_ = false;
  std::set<std::size_t> keyed_;
  std::map<std::string, std::set<std::string>> holders_;  ///< Who has each PCK, and with whom they believe to share it.
  std::map<std::string, std::string> answers_;            ///< The body of the server's 200, by Call-ID.
  Lab lab_;
};

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::Choices choices(mayday::fuzz::as_text(data, size));
  mayday::fuzz::Run(choices).play();
  return 0;
}
