#pragma once

#include <deque>

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/stack/stack.hpp"

namespace mayday::priority {

struct Account {
  std::string name;
  std::optional<std::string> pin;
  std::vector<std::string> identities;  ///< Those whose profile is enough.
  Values values;
  int failures = 0;
  Time last_failure{};
};

/// The AS's database, and the Digest challenges that it has made.
class Accounts {
 public:
  /// A request's answer to an open challenge.
  struct Answer {
    Account* account;  ///< Null if there is none of that name.
    bool right;
  };

  /// Takes "accounts", "realm", "max_attempts" and "lockout_s".
  Accounts(const Json& json, const Scheme& scheme);

  [[nodiscard]] const Account* by_profile(const sip::Message& request) const;

  /// The value of a Proxy-Authenticate whose nonce is good once, for this call and Request-URI.
  std::string challenge(const sip::Incoming& request, sip::Stack& stack);
  /// Uses up the nonce.
  std::optional<Answer> take_answer(const sip::Incoming& request, Time now);
  void remove_credentials(sip::Message& request) const;

  [[nodiscard]] bool is_locked(const Account& account, Time now) const;
  void count_failure(Account& account, Time now) const;

 private:
  void forget_old_nonces(Time now);

  std::vector<Account> accounts_;
  std::string realm_;
  int max_attempts_;
  Time lockout_;
  std::map<std::string, std::string> open_;  ///< Each nonce with what it was given for.
  std::deque<std::pair<Time, std::string>> issued_;
};

}  // namespace mayday::priority
