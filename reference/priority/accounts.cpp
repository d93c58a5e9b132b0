#include "mayday/reference/priority/accounts.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/digest_auth.hpp"
#include "mayday/reference/priority/asserted.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {
namespace {

// Time enough to type a PIN.
constexpr Time nonce_lifetime{300'000};
constexpr std::size_t max_nonces = 100'000;

// A hash, so that a caller cannot make the AS hold much.
std::string purpose_of(const sip::Incoming& request) {
  return Random(fmt::format("{} {}", request.envelope.call_id, request.message.uri())).bytes(16);
}

}  // namespace

Accounts::Accounts(const Json& json, const Scheme& scheme)
    : realm_(json["realm"].string("priority")),
      max_attempts_(static_cast<int>(json["max_attempts"].integer(1, 1000, 3))),
      lockout_(std::chrono::seconds(json["lockout_s"].integer(1, INT32_MAX, 300))) {
  if (sip::check_token(realm_)) json["realm"].complain("expected a name without spaces or quotes, such as mps.example");
  for (const auto& item : json["accounts"].required().items()) {
    item.keys({"name", "pin", "identities", "values"});
    Account account{item["name"].string(), {}, read_identities(item["identities"]), scheme.read_values(item["values"])};
    if (item["pin"]) account.pin = item["pin"].string();
    if (account.pin == "") item["pin"].complain("expected at least one character");
    if (!account.pin && account.identities.empty()) item.complain("give \"pin\", \"identities\" or both");
    if (std::ranges::count(accounts_, account.name, &Account::name) > 0)
      item["name"].complain("this account is listed twice");
    accounts_.push_back(std::move(account));
  }
}

const Account* Accounts::by_profile(const sip::Message& request) const {
  const auto found =
      std::ranges::find_if(accounts_, [&](const Account& one) { return asserts_one_of(request, one.identities); });
  return found == accounts_.end() ? nullptr : &*found;
}

std::string Accounts::challenge(const sip::Incoming& request, sip::Stack& stack) {
  const auto nonce = to_hex(stack.random().bytes(16));
  open_.emplace(nonce, purpose_of(request));
  issued_.emplace_back(stack.timers().now(), nonce);
  forget_old_nonces(stack.timers().now());
  return fmt::format(R"(Digest realm="{}", nonce="{}", algorithm=MD5, qop="auth")", realm_, nonce);
}

void Accounts::forget_old_nonces(Time now) {
  while (!issued_.empty() && (issued_.size() > max_nonces || issued_.front().first + nonce_lifetime < now)) {
    open_.erase(issued_.front().second);
    issued_.pop_front();
  }
}

std::optional<Accounts::Answer> Accounts::take_answer(const sip::Incoming& request, Time now) {
  forget_old_nonces(now);
  for (const auto value : request.message.values("Proxy-Authorization")) {
    const auto credentials = crypto::parse_digest(value);
    if (!credentials) continue;
    auto input = crypto::DigestInput::of(*credentials);
    const auto nonce = open_.find(input.nonce);
    if (input.realm != realm_ || nonce == open_.end() || nonce->second != purpose_of(request)) continue;
    if (machines::step(req::ts24229_4_11::pin_exchange)) open_.erase(nonce);
    const auto account = std::ranges::find(accounts_, input.username, &Account::name);
    if (account == accounts_.end() || !account->pin) return Answer{nullptr, false};
    input.password = *account->pin;
    input.method = request.message.method();
    input.body = request.message.body();
    return Answer{&*account, crypto::is_digest_response(sip::unquote(credentials->value("response")), input)};
  }
  return std::nullopt;
}

void Accounts::remove_credentials(sip::Message& request) const {
  request.remove_if("Proxy-Authorization", [&](std::string_view value) {
    const auto credentials = crypto::parse_digest(value);
    return credentials && sip::unquote(credentials->value("realm")) == realm_;
  });
}

bool Accounts::is_locked(const Account& account, Time now) const {
  return account.failures >= max_attempts_ && now < account.last_failure + lockout_;
}

void Accounts::count_failure(Account& account, Time now) const {
  if (now >= account.last_failure + lockout_) account.failures = 0;
  ++account.failures;
  account.last_failure = now;
}

}  // namespace mayday::priority
