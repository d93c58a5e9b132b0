#include "mayday/reference/relay/registrant.hpp"

#include <fmt/core.h>

namespace mayday::relay {
namespace {

using machines::registrant::Effect;
using machines::registrant::Fact;

constexpr Time pause_after_failure{30'000};

}  // namespace

Account Account::read(const Json& config, const Surroundings& surroundings) {
  return {read_identity(config["identity"]), read_identity(config["server_identity"]),
          surroundings.load(config["usim"], parse_usim), read_expiry(config)};
}

std::string Account::domain() const { return "sip:" + server_identity.substr(server_identity.find('@') + 1); }

Registrant::Registrant(sip::Stack& stack, const Account& account, sip::Hop hop, std::uint64_t& sqn,
                       std::function<void(const std::string& cause)> changed)
    : stack_(stack),
      account_(account),
      hop_(std::move(hop)),
      sqn_(sqn),
      changed_(std::move(changed)),
      fields_{stack.random().token(), fmt::format("<{}>;tag={}", account.identity, stack.random().token()),
              fmt::format("<{}>", account.identity), account.domain()},
      again_(stack.timers()),
      expiry_(stack.timers()) {
  again_.start(Time(0), [this] { start(); });
}

std::optional<mikey::Key> Registrant::open(std::string_view sealed) const {
  for (const auto& association : keys_) {
    if (auto key = open_sealed(sealed, association)) return key;
  }
  return std::nullopt;
}

void Registrant::fire(Event event, const sip::Message* response) {
  const auto& usim = *account_.usim;
  const auto challenge = event == Event::challenge ? Challenge::of(*response) : std::nullopt;
  const auto autn = challenge ? usim.open_autn(challenge->rand, challenge->autn) : crypto::Milenage::Opened{};
  const auto answer = [&](std::optional<std::uint64_t> resynchronised) {
    if (challenge)
      send(challenge->answer(usim, account_.identity, account_.domain(), stack_.random().token(), resynchronised));
  };
  for (const auto effect : machine_.fire(
           event, machines::Facts<Fact>().set(Fact::authentic, autn.authentic).set(Fact::fresh, autn.sqn > sqn_))) {
    switch (effect) {
      case Effect::send_register: send(""); break;
      case Effect::send_auts: answer(sqn_); break;
      case Effect::send_answer:
        sqn_ = autn.sqn;
        if (challenge) keys_[0] = challenge->key(usim);
        answer({});
        break;
      case Effect::succeed: succeed(expiry_in(*response, account_.expires)); break;
      case Effect::give_up:
        lapse(response == nullptr      ? "no response"
              : event == Event::failed ? fmt::format("the response was {}", response->status())
              : autn.authentic         ? "the challenge was not fresh, or came again"
                                       : "the network did not authenticate itself");
        break;
    }
  }
}

void Registrant::send(const std::string& credentials) {
  auto request = fields_.make_request("REGISTER", ++sequence_);
  request.append("Contact", fmt::format("<sip:{}>", hop_.flow.local.text()));
  request.append("Expires", std::to_string(account_.expires));
  if (!credentials.empty()) request.append("Authorization", credentials);
  send_request(stack_, std::move(request), hop_, [this](const sip::Message* response) {
    fire(is_success(response)                               ? Event::accepted
         : response != nullptr && response->status() == 401 ? Event::challenge
                                                            : Event::failed,
         response);
  });
}

void Registrant::succeed(std::uint32_t seconds) {
  if (seconds == 0) return lapse("the registration was granted for no time");
  keys_[2] = keys_[1];
  keys_[1] = keys_[0];
  again_.start(Time(seconds * 500LL), [this] { start(); });
  expiry_.start(Time(seconds * 1000LL), [this] { lapse("the registration has expired"); });
  if (!std::exchange(registered_, true)) changed_("");
}

void Registrant::lapse(const std::string& cause) {
  registered_ = false;
  expiry_.stop();
  again_.start(pause_after_failure, [this] { start(); });
  changed_(cause);
}

}  // namespace mayday::relay
