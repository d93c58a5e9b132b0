#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/accounts.hpp"
#include "mayday/reference/priority/granted_dialog.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/reference/priority/ranking.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/sip/proxy/proxy_of.hpp"
#include "mayday/statemachines/priority/pin.hpp"

namespace mayday::priority {
namespace {

namespace pin = machines::pin;
using pin::Effect;
using pin::Fact;

struct Config {
  sip::ProxySettings proxy;
  Scheme scheme;
  std::string next_hop;
  std::vector<std::string> trusted_hosts;
};

class Request;

/// The authorisation point of TS 24.229 4.11, ways 2 and 3.
struct PriorityAs : sip::ProxyOf<PriorityAs, Request> {
  PriorityAs(Config read, Accounts known, std::string_view seed)
      : ProxyOf(read.proxy, seed), config(std::move(read)), accounts(std::move(known)) {}

  [[nodiscard]] sip::Precedence rank(const sip::Message& request, const Flow& /*source*/, Stage stage) const override {
    return Ranking{.scheme = config.scheme, .believes_callback = true, .awaits_marking = stage == Stage::received}.of(
        request);
  }

  const Config config;
  Accounts accounts;
};

std::string with_number(const sip::Uri& uri, std::string_view number) {
  const auto start = static_cast<std::size_t>(uri.user.data() - uri.text.data());
  const auto old = uri.user.substr(0, uri.user.find(';'));
  return fmt::format("{}{}{}", uri.text.substr(0, start), replace_all(number, "#", "%23"),
                     uri.text.substr(start + old.size()));
}

class Request : public sip::InitialContext {
 public:
  Request(PriorityAs& role, std::shared_ptr<sip::ServerTransaction> transaction)
      : InitialContext(role, std::move(transaction)),
        role_(role),
        number_(role.config.scheme.after_dial_string(draft().uri())) {}

  void start() {
    auto& accounts = role_.accounts;
    const auto now = stack().timers().now();
    if (contains(role_.config.trusted_hosts, request().flow.remote.ip)) account_ = accounts.by_profile(draft());
    machines::Facts<Fact> facts;
    facts.set(Fact::dial_string, number_.has_value())
        .set(Fact::complete, number_ != "")
        .set(Fact::by_profile, account_ != nullptr);
    if (const auto answer = number_ && account_ == nullptr ? accounts.take_answer(request(), now) : std::nullopt) {
      account_ = claimed_ = answer->account;
      facts.set(Fact::answers)
          .set(Fact::right_pin, answer->right)
          .set(Fact::locked, claimed_ != nullptr && accounts.is_locked(*claimed_, now));
    }
    for (const auto effect : machine_.fire(pin::Event::request, facts)) run(effect, draft());
  }

 private:
  void decide(Event event, const sip::Message* response) override {
    if (event != Event::provisional && event != Event::success) {
      pass_on(event, response);
      return;
    }
    auto progress = *response;
    for (const auto effect : machine_.fire(pin::Event::progress)) run(effect, progress);
    pass_on(event, &progress);
  }

  std::shared_ptr<sip::ProxyDialog> make_dialog() override {
    if (!number_ || account_ == nullptr) return InitialContext::make_dialog();
    return std::make_shared<GrantedDialog>(role_, role_.config.scheme, account_->values);
  }

  void run(Effect effect, sip::Message& message) {
    switch (effect) {
      case Effect::forward: send_on(role_.config.next_hop); break;
      case Effect::grant:
        if (const auto uri = sip::parse_uri(message.uri()); uri && number_)
          message.set_uri(with_number(*uri, *number_));
        role_.accounts.remove_credentials(message);
        [[fallthrough]];
      case Effect::indicate:
        mark(message, role_.config.scheme, account_ != nullptr ? account_->values : Values());
        break;
      case Effect::challenge: {
        auto response = transaction().make_response(407);
        response.append("Proxy-Authenticate", role_.accounts.challenge(request(), stack()));
        transaction().respond(response);
        break;
      }
      // One text for all three, or it would tell a guesser which accounts there are.
      case Effect::send_403: transaction().respond(403, "the account is unknown or locked, or the PIN is wrong"); break;
      case Effect::send_484: transaction().respond(484, "no number follows the dial string"); break;
      case Effect::count_failure:
        if (claimed_ != nullptr) role_.accounts.count_failure(*claimed_, stack().timers().now());
        break;
      case Effect::clear_failures:
        if (claimed_ != nullptr) claimed_->failures = 0;
        break;
    }
  }

  PriorityAs& role_;
  std::optional<std::string> number_;
  const Account* account_ = nullptr;
  Account* claimed_ = nullptr;  ///< The one that the credentials name.
  pin::Pin machine_{pin::table()};
};

}  // namespace

Result<std::unique_ptr<Role>> make_priority_as(const Json& config, const Surroundings& surroundings) {
  Config read{sip::ProxySettings::read(config, {"priority", "next_hop", "callee_hosts", "trusted_hosts", "accounts",
                                                "realm", "max_attempts", "lockout_s"}),
              Scheme::read(config["priority"])};
  read.next_hop = read.proxy.sip.read_next_hop(config["next_hop"]);
  read.trusted_hosts = sip::read_ip_addresses(config["trusted_hosts"]);
  Accounts accounts(config, read.scheme);
  config["priority"].required()["dial_strings"].required();
  return PriorityAs::make(config, std::move(read), std::move(accounts), surroundings.seed);
}

}  // namespace mayday::priority
