#pragma once

#include <deque>

#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/reference/first_to_answer/protection.hpp"
#include "mayday/reference/relay/registrant.hpp"
#include "mayday/spec/catalogue.hpp"
#include "mayday/statemachines/relay/listening.hpp"

namespace mayday::relay {

struct UeConfig {
  sip::Settings sip;
  spec::Readings readings;
  Account account;
  Address media;
  std::vector<std::string> groups;
  std::string password;
  std::optional<mcptt::Protection> csk;
  bool echo;
};

class UeSession;

/// The MCPTT client of a Remote UE, for as long as one link lasts. It speaks to an ALG relay and to the server alike.
class UeClient : public Agent {
 public:
  /// `config` has the addresses that the link gives. `groups` and `sqn` outlast the link.
  UeClient(UeConfig config, const Address& next_hop, std::vector<std::string>& groups, std::uint64_t& sqn,
           std::string_view seed, Time now);

  /// A packet that came by unicast, or in a frame for this layer-2 group id.
  void hear(std::string_view packet, std::optional<std::uint32_t> l2_group);

 private:
  friend class UeSession;

  void on_datagram(const Bytes& datagram) override;
  bool admits(const sip::Incoming& request) override { return request.flow.remote == hop_.flow.remote; }
  void on_invite(const Transaction& invite) override { invite->respond(403, "a Remote UE joins groups by itself"); }
  void on_signal(const Signal& stimulus) override;
  void on_registration(const std::string& cause);
  void join(const std::string& group, const std::string& credentials = "");

  const UeConfig config_;
  sip::Hop hop_;
  std::vector<std::string>& groups_;
  std::optional<Registrant> registrant_;
  std::map<std::string, std::shared_ptr<UeSession>> sessions_;
};

/// Its session with one group.
class UeSession : public Call {
 public:
  UeSession(UeClient& client, std::string group, std::string credentials);
  void start();
  void hear(std::string_view packet, std::optional<std::uint32_t> l2_group);
  void talk(std::string_view text);
  [[nodiscard]] bool is_from(const Address& source) const { return source == source_; }

 private:
  void complete(std::size_t index, leg::Effect effect, sip::Message& message) override;
  void take_request(std::size_t index, const Transaction& transaction) override;
  void on_answer(const sip::Message& answer) override;
  void on_end() override;
  void play(std::string_view packet, bool by_multicast);
  [[nodiscard]] std::string uri() const;

  UeClient& client_;
  std::string group_;
  std::string credentials_;
  std::string cause_;
  mcptt::Media media_;
  std::optional<Address> source_;  ///< Nothing until the group key is there.
  std::optional<srtp::Stream> under_msk_;
  std::optional<std::uint64_t> l2_group_;
  std::deque<std::uint16_t> played_;
  machines::listening::Listening listening_{machines::listening::table()};
};

}  // namespace mayday::relay
