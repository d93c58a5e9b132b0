// The IBCF and the proxies of the area priority, each under a series of moves by its peers.

#include <fstream>
#include <set>
#include <sstream>

#include "mayday/reference/passport/sign.hpp"
#include "mayday/reference/registry.hpp"
#include "mayday/reference/sip/proxy/dialog_proxy.hpp"
#include "pcscf/damage.hpp"
#include "proxies/properties.hpp"
#include "support/data.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using sip::Message;
using Text = std::string_view;

const Address own{"127.0.0.1", 5062};
constexpr std::chrono::sys_seconds epoch{std::chrono::seconds(1'800'000'000)};

const std::string& file(const std::string& path) {
  static std::map<std::string, std::string> known;
  const auto [entry, added] = known.try_emplace(path);
  if (added)
    entry->second = (std::ostringstream() << std::ifstream(data_path("vectors/profiles/" + path)).rdbuf()).str();
  return entry->second;
}

/// The Identity of the one call that the origin has signed: ets.2 from +15550100 to +15550199.
std::string token_from(Text signer) {
  auto call = Message::request("INVITE", "tel:+15550199");
  call.append("From", "<tel:+15550100>");
  call.append("To", "<tel:+15550199>");
  call.append("Resource-Priority", "ets.2");
  const auto key = passport::PrivateKey::from_pem(file(fmt::format("../keys/{}.key", signer)));
  const auto outcome = passport::sign(call, *key, epoch, {.x5u = fmt::format("https://certs.example/{}.pem", signer)});
  return std::string(std::get<Message>(outcome).first("Identity"));
}

struct Packet {
  Flow flow;
  Message message;
};

class Game {
 public:
  explicit Game(Choices& choices) : choices_(choices) {
    const auto [role, profile, more] =
        choices.among<std::array<Text, 3>>({{"verifier", "verifier", R"("fetch": {"hosts": ["certs.example"]},)"},
                                            {"verifier", "verifier-rejects", ""},
                                            {"transit", "transit-plain", ""},
                                            {"signer", "signer", ""},
                                            {"s-cscf", "s-cscf-subscribers", ""},
                                            {"priority-as", "priority-as", ""},
                                            {"ibcf", "ibcf-entry-timers", R"("gateway": true,)"},
                                            {"ibcf", "ibcf-entry-off-path", ""}});
    properties_ = ProxyProperties(role);
    const auto text =
        fmt::format(R"({{"dialog_idle_s": 4000, {}{})", more, file(fmt::format("{}.json", profile)).substr(1));
    role_ = *(*find_role_type(role))->make(*Json::parse(text, "profile"), {"seed", epoch, file});
  }

  void move() {
    switch (choices_.below(12)) {
      case 0:
      case 1:
      case 2: call(); break;
      case 3:
      case 4:
      case 5: answer(); break;
      case 6:
      case 7: within_dialog(); break;
      case 8:
        if (!sent_.empty()) {
          const auto earlier = choices_.recent(sent_);
          send({earlier.flow, choices_.one_in(2) ? earlier.message : sip::make_cancel(earlier.message)});
        }
        break;
      case 9: give(Signal{"release", {{"call_id", "a"}}}); break;
      case 10:
        give(Signal{"certificate", {{"url", "https://certs.example/remote.pem"}, {"pem", file("../keys/remote.pem")}}});
        break;
      default: now_ += Time(choices_.among({100, 3000, 40'000, 700'000})); give(Tick{});
    }
  }

  void run_out() {
    for (int rounds = 0; role_->deadline(); ++rounds) {
      require(rounds < 10'000, "the timers come to rest");
      now_ = std::max(now_, *role_->deadline());
      give(Tick{});
    }
    const auto& proxy = dynamic_cast<const sip::DialogProxy&>(*role_);
    require(proxy.live_transactions() == 0 && proxy.live_dialogs() == 0, "no transaction or dialog is left");
  }

 private:
  void decorate(Message& message) {
    for (auto count = choices_.below(4); count > 0; --count) {
      const auto line = choices_.among<Text>(
          {"Resource-Priority: ets.0",
           "Resource-Priority: foo.1",
           "Require: resource-priority",
           "Priority-Verstat: RPH-Validation-Passed",
           "Priority: psap-callback",
           "P-Charging-Vector: icid-value=outside",
           "P-Private-Network-Indication: corp.example",
           "P-Asserted-Identity: <sip:alice@ims.example>",
           "P-Asserted-Identity: <sip:carol@ims.example>",
           "Route: <sip:127.0.0.1:6010;lr;orig>",
           "Record-Route: <sip:127.0.0.1:6030;lr>",
           "Supported: timer",
           "Session-Expires: 90",
           "Session-Expires: 900",
           "Min-SE: 3600",
           "Event: presence",
           "Expires: 5",
           "Subscription-State: terminated",
           "Subscription-State: active;expires=5",
           R"(Proxy-Authorization: Digest username="4001", realm="mps.example", nonce="0", response="0")"});
      message.append(line.substr(0, line.find(':')), line.substr(line.find(':') + 2));
    }
  }

  void send_request(Message request, const Flow& flow) {
    request.prepend("Via", fmt::format("SIP/2.0/{} {};branch=z9hG4bK{}", sip::via_name(flow.transport),
                                       flow.remote.text(), sent_.size()));
    request.append("Contact", fmt::format("<sip:{}>", flow.remote.text()));
    decorate(request);
    send(sent_.emplace_back(Packet{flow, std::move(request)}));
  }

  void call() {
    static const std::array tokens{token_from("origin"), token_from("remote"), token_from("rogue")};
    const std::string uri(
        choices_.among<Text>({"tel:+15550199", "tel:+15550199", "urn:service:sos", "sip:*2725550199@ims.example"}));
    const sip::DialogState fields{choices_.among({"a", "a", "b"}), "<tel:+15550100>;tag=1", "<" + uri + ">", uri};
    auto request =
        fields.make_request(choices_.among<Text>({"INVITE", "INVITE", "INVITE", "SUBSCRIBE", "MESSAGE", "NEW"}), 1);
    if (!choices_.one_in(3)) request.append("Resource-Priority", "ets.2");
    if (!choices_.one_in(3)) request.append("Identity", tokens.at(choices_.below(3)));
    send_request(
        std::move(request),
        {choices_.among({Transport::udp, Transport::tcp}), own, {choices_.among({"127.0.0.11", "127.0.0.12"}), 7001}});
  }

  void answer() {
    if (requests_.empty()) return;
    const auto [flow, request] = choices_.recent(requests_);
    auto response = sip::make_response(request, choices_.among({200, 200, 180, 100, 305, 302, 407, 481, 487}),
                                       choices_.among<Text>({"x", "x", "y"}));
    response.copy(request, "Record-Route");
    response.append("Contact", "<sip:127.0.0.1:6030>");
    decorate(response);
    answers_.push_back({flow, response});
    send({flow, response});
  }

  void within_dialog() {
    if (answers_.empty() || sent_.empty()) return;
    auto [flow, response] = choices_.recent(answers_);
    auto dialog = sip::DialogState::of_client(response);
    if (choices_.one_in(2)) {
      std::swap(dialog.local, dialog.remote);
    } else {
      flow = choices_.recent(sent_).flow;
    }
    send_request(
        dialog.make_request(choices_.among<Text>({"ACK", "BYE", "INVITE", "UPDATE", "NOTIFY", "SUBSCRIBE", "NEW"}), 2),
        flow);
  }

  void send(const Packet& packet) {
    if (choices_.one_in(12)) {
      has_damaged_ = true;
      give(Bytes{packet.flow, damaged(packet.message, choices_)});
    } else {
      give(Bytes{packet.flow, packet.message.text()}, is_initial_request(packet.message) ? &packet.message : nullptr);
    }
  }

  void give(const Input& input, const Message* request = nullptr) {
    // On a stream, what was damaged may have left the start of a message behind.
    const auto* const received = std::get_if<Bytes>(&input);
    const bool is_whole = request != nullptr && (!received->flow.reliable() || !has_damaged_);
    for (const auto& output : role_->handle(now_, input)) {
      const auto* const bytes = std::get_if<Bytes>(&output);
      if (bytes == nullptr || !seen_.insert(bytes->data).second) continue;
      const auto message = sip::parse_message(bytes->data).message;
      if (message.is_request() && message.method().empty()) continue;
      properties_.check(message, {input, is_whole ? request : nullptr});
      if (message.is_request() && message.method() != "ACK") requests_.push_back({bytes->flow, message});
    }
  }

  Choices& choices_;
  ProxyProperties properties_{""};
  bool has_damaged_ = false;
  std::unique_ptr<Role> role_;
  Time now_{0};
  std::vector<Packet> sent_;      ///< The peers' requests.
  std::vector<Packet> answers_;   ///< The peers' responses.
  std::vector<Packet> requests_;  ///< The role's.
  std::set<std::string> seen_;
};

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mayday::fuzz::Choices choices(mayday::fuzz::as_text(data, size));
  mayday::fuzz::Game game(choices);
  for (int moves = 0; moves < 48 && !choices.used_up(); ++moves) game.move();
  game.run_out();
  return 0;
}
