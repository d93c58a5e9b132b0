#pragma once

#include "mayday/reference/relay/agent.hpp"
#include "mayday/reference/relay/aka.hpp"
#include "mayday/statemachines/relay/registrant.hpp"

namespace mayday::relay {

/// A user who registers.
struct Account {
  std::string identity;
  std::string server_identity;
  std::optional<crypto::Milenage> usim;
  std::uint32_t expires;

  static Account read(const Json& config, const Surroundings& surroundings);
  /// The Request-URI of a REGISTER.
  [[nodiscard]] std::string domain() const;
};

/// Runs the machine registrant for one user, and carries out its effects.
class Registrant {
 public:
  /// `changed` gets an empty text once the user is registered, and the cause when it is no longer. `sqn` is the highest
  /// sequence number that the USIM has accepted.
  Registrant(sip::Stack& stack, const Account& account, sip::Hop hop, std::uint64_t& sqn,
             std::function<void(const std::string& cause)> changed);

  void start() { fire(Event::start); }
  [[nodiscard]] bool is_registered() const { return registered_; }
  /// A key under the association, or under the one before it, which the server may have used during a refresh.
  [[nodiscard]] std::optional<mikey::Key> open(std::string_view sealed) const;

 private:
  using Event = machines::registrant::Event;

  void fire(Event event, const sip::Message* response = nullptr);
  void send(const std::string& credentials);
  void succeed(std::uint32_t seconds);
  void lapse(const std::string& cause);

  sip::Stack& stack_;
  const Account& account_;
  sip::Hop hop_;
  std::uint64_t& sqn_;
  std::function<void(const std::string&)> changed_;
  machines::registrant::Registrant machine_{machines::registrant::table()};
  sip::DialogState fields_;
  std::uint32_t sequence_ = 0;
  bool registered_ = false;
  std::array<octets::Secret, 3> keys_;  ///< That of the latest answer, and those of the last two registrations.
  Timer again_;
  Timer expiry_;
};

}  // namespace mayday::relay
