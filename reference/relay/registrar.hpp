#pragma once

#include "mayday/reference/first_to_answer/protection.hpp"
#include "mayday/reference/relay/agent.hpp"
#include "mayday/reference/relay/aka.hpp"

namespace mayday::relay {

/// A user of the group server.
struct Subscriber {
  /// A registration.
  struct Binding {
    Flow flow;  ///< It stands for the association: the user's own, or its relay's SA-R.
    std::string contact;
    const Subscriber* relay = nullptr;
    Address relay_media;
    octets::Secret key;
  };

  std::string identity;
  std::optional<crypto::Milenage> usim;
  std::vector<std::string> groups;
  bool may_relay = false;
  std::optional<mcptt::Protection> csk;

  std::uint64_t sqn = 0;
  std::optional<Challenge> challenge;
  std::optional<Binding> binding;
  std::unique_ptr<Timer> expiry;

  static Subscriber read(const Json& json, const Surroundings& surroundings);
};

/// The server's side of TR 23.779 5.3.1.2.2.
class Registrar {
 public:
  /// `ended` is told of each registration that ends or moves.
  Registrar(sip::Stack& stack, std::vector<Subscriber> users, std::uint32_t longest,
            std::function<void(const Subscriber&)> ended);

  void take(sip::ServerTransaction& transaction);
  [[nodiscard]] Subscriber* find(std::string_view identity);
  [[nodiscard]] const std::vector<Subscriber>& users() const { return users_; }

 private:
  Result<Subscriber::Binding> read_binding(const sip::Incoming& request);
  void challenge(Subscriber& user, sip::ServerTransaction& transaction);
  void accept(Subscriber& user, Subscriber::Binding binding, sip::ServerTransaction& transaction);
  void end(Subscriber& user);

  sip::Stack& stack_;
  std::vector<Subscriber> users_;
  std::multimap<std::string, std::size_t> index_;  ///< By the identity's equivalence key.
  std::uint32_t longest_;
  std::function<void(const Subscriber&)> ended_;
};

}  // namespace mayday::relay
