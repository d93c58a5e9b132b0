#pragma once

#include <map>

#include "mayday/reference/relay/registrant.hpp"
#include "mayday/reference/relay/relayed_session.hpp"
#include "mayday/spec/catalogue.hpp"
#include "mayday/statemachines/relay/remote.hpp"

namespace mayday::relay {

struct AlgConfig {
  struct User {
    std::string identity;
    std::string password;  ///< Empty if GC1-bis is not protected.
  };

  Pc5Config pc5;
  spec::Readings readings;
  Account account;
  RelayedSession::Settings sessions;
  std::optional<std::vector<User>> users;
  std::optional<std::vector<std::string>> groups;
  std::size_t multicast_from;
  std::size_t max_links;

  static AlgConfig read(const Json& json, const Surroundings& surroundings);
  [[nodiscard]] const User* user(std::string_view identity) const;
};

class AlgRelay;
class Remote;
/// Links by the equivalence key of their user.
using RemotesByUser = std::multimap<std::string, Remote*>;

/// Runs the machine relay-remote for one Remote UE, and carries out its effects.
class Remote : public std::enable_shared_from_this<Remote> {
 public:
  using Event = machines::remote::Event;

  Remote(AlgRelay& relay, Address pc5, std::uint32_t l2_id);

  /// What the event came with.
  struct Cause {
    Transaction transaction;
    const Bytes* packet = nullptr;
    std::uint32_t seconds = 0;
  };
  void fire(Event event, const Cause& cause, machines::Facts<machines::remote::Fact> facts = {});

  void take_register(const Transaction& transaction);
  void take_invite(const Transaction& invite);

  const Address pc5;
  const std::uint32_t l2_id;

 private:
  void carry_out(machines::remote::Effect effect, const Cause& cause);
  [[nodiscard]] sip::Message make_register(std::string_view user, std::uint32_t seconds);
  void forward_register(const Transaction& transaction);
  void answer_register(sip::ServerTransaction& transaction, const sip::Message& response);
  [[nodiscard]] bool is_proven(const sip::Message& invite);
  [[nodiscard]] std::string group_of(const sip::Message& invite) const;
  void open_session(const Transaction& invite);
  void pass_media(const Bytes& packet);
  void leave_index();

  AlgRelay& relay_;
  const AlgConfig& config_;
  machines::remote::Remote machine_{machines::remote::table()};
  std::string token_;
  std::string user_;  ///< The one that the link is, or was last, registered for.
  std::optional<RemotesByUser::iterator> indexed_;
  std::uint32_t sequence_ = 0;
  std::deque<std::string> nonces_;  ///< A UE asks for all of its groups at once, so several are open.
  std::vector<std::shared_ptr<RelayedSession>> sessions_;
  Timer silence_;
  Timer expiry_;
};

/// The relay with the MCPTT proxy of TR 23.779 5.3.1.1.
class AlgRelay : public Pc5Relay {
 public:
  AlgRelay(AlgConfig read, std::string_view seed);

 private:
  friend class Remote;

  [[nodiscard]] std::string announcement() const override;
  void on_frame(const Frame& frame, const Address& from) override;
  void on_packet(const Bytes& packet) override;
  bool admits(const sip::Incoming& request) override;
  bool takes_outside_dialog(const Transaction& transaction) override;
  void on_invite(const Transaction& invite) override;
  void on_signal(const Signal& stimulus) override;

  [[nodiscard]] bool is_from_server(const Flow& flow) const;
  [[nodiscard]] std::shared_ptr<Remote> remote_at(const Address& address) const;
  void tune(sip::ServerTransaction& info);

  const AlgConfig config_;
  std::uint64_t sqn_ = 0;
  Registrant sa_r_;
  Translator translator_;
  std::map<std::string, std::shared_ptr<Remote>> remotes_;  ///< By IP address.
  RemotesByUser by_user_;
};

}  // namespace mayday::relay
