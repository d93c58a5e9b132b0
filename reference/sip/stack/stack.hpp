#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "mayday/reference/base/hashed_trees.hpp"
#include "mayday/reference/base/random.hpp"
#include "mayday/reference/sip/stack/client_transaction.hpp"
#include "mayday/reference/sip/stack/occupancy.hpp"
#include "mayday/reference/sip/stack/server_transaction.hpp"

namespace mayday::sip {

constexpr std::string_view via_name(Transport transport) { return transport == Transport::udp ? "UDP" : "TCP"; }

/// The transport and transaction layers of RFC 3261. A SIP role derives from it, and is its transaction user.
class Stack : public Role {
 public:
  Stack(Settings settings, std::string_view seed)
      : settings_(std::move(settings)), random_(seed), transport_(settings_.listen.at(0)) {}

  Outputs handle(Time now, const Input& input) final;
  [[nodiscard]] std::optional<Time> deadline() const final { return timers_.deadline(); }
  [[nodiscard]] std::vector<Address> addresses() const final { return settings_.listen; }
  [[nodiscard]] std::size_t live_transactions() const { return clients_.size() + servers_.size(); }

  /// Adds a Via and sends the request in a new client transaction. `user` may be null.
  std::shared_ptr<ClientTransaction> send_request(Message request, const Hop& hop,
                                                  std::shared_ptr<ClientTransaction::User> user);
  /// The same for a request that is forwarded: it counts against the cap as `cause` does.
  std::shared_ptr<ClientTransaction> forward_request(Message request, const Hop& hop,
                                                     std::shared_ptr<ClientTransaction::User> user,
                                                     const ServerTransaction& cause);
  /// Sends the CANCEL of a transaction's request.
  void send_cancel(const ClientTransaction& transaction);
  /// Adds a Via and sends the ACK of a 2xx, which has no transaction.
  void send_ack(Message ack, const Flow& flow);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  Timers& timers() { return timers_; }
  Random& random() { return random_; }
  TransportLayer& transport() { return transport_; }

 protected:
  /// Whether a request that matches no transaction is looked at at all.
  virtual bool admits(const Incoming& /*request*/) { return true; }
  /// A new request, other than ACK and CANCEL.
  virtual void on_request(const std::shared_ptr<ServerTransaction>& transaction) = 0;
  /// The ACK of a 2xx.
  virtual void on_ack(const Incoming& ack) = 0;
  virtual void on_signal(const Signal& /*stimulus*/) {}
  /// How a new request ranks at the cap on transactions.
  virtual Precedence precedence_of(const Incoming& request) { return claimed_precedence(request.message); }
  /// Whether a BYE for which there is no room is let in all the same, since refusing it would leave its dialog behind.
  /// A role says so only a few times for each dialog.
  virtual bool admits_bye_beyond_cap(const Incoming& /*bye*/) { return false; }

 private:
  friend class ClientTransaction;
  friend class ServerTransaction;

  template <class Transaction>
  struct Live {
    Live(std::shared_ptr<Transaction> made, Occupancy& occupancy, Precedence precedence, const std::string& source_ip)
        : transaction(std::move(made)), place(occupancy, precedence, source_ip) {}
    std::shared_ptr<Transaction> transaction;
    Occupancy::Place place;
  };

  /// Leaves out the method at the end of a server's key, so that a CANCEL's lies in one tree with its request's.
  struct HashOfStem {
    std::size_t operator()(std::string_view key) const {
      return std::hash<std::string_view>{}(key.substr(0, key.rfind('\n')));
    }
  };

  void take_request(Incoming request);
  void start_server(std::string key, Incoming request, Precedence precedence, const std::string& source_ip);
  [[nodiscard]] bool has_room(const Incoming& request, Precedence precedence);
  void take_response(const Incoming& response);
  void take_unreachable(const Unreachable& report);
  void pass_up(ServerTransaction& transaction, const Incoming& request);
  [[nodiscard]] std::shared_ptr<ServerTransaction> find_cancelled(const Envelope& cancel) const;
  std::string add_via(Message& request, const Flow& flow);
  std::shared_ptr<ClientTransaction> start_branch(Message request, const Hop& hop,
                                                  std::shared_ptr<ClientTransaction::User> user, Precedence precedence,
                                                  const std::string& source_ip);
  std::shared_ptr<ClientTransaction> start_client(std::string_view branch, Message request, const Hop& hop,
                                                  std::shared_ptr<ClientTransaction::User> user, Precedence precedence,
                                                  const std::string& source_ip);
  void forget_client(const std::string& key) { clients_.erase(key); }
  void forget_server(const std::string& key) { servers_.erase(key); }

  Settings settings_;
  Timers timers_;
  Random random_;
  TransportLayer transport_;
  Occupancy occupancy_;
  HashedTrees<std::string, Live<ServerTransaction>, HashOfStem> servers_;
  HashedTrees<std::string, Live<ClientTransaction>> clients_;
};

}  // namespace mayday::sip
