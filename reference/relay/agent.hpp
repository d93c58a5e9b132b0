#pragma once

#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/first_to_answer/user_agent.hpp"

namespace mayday::relay {

namespace leg = machines::leg;
using mcptt::Transaction;

/// Sends a request outside any dialog. `outcome` gets its final response, or null if there is none.
void send_request(sip::Stack& stack, sip::Message request, const sip::Hop& hop, mcptt::Leg::Outcome outcome);
bool is_success(const sip::Message* response);
/// What a REGISTER asks for, or its 200 grants, for the first Contact.
std::uint32_t expiry_in(const sip::Message& message, std::uint32_t otherwise);

/// A call of one or two legs, each run by the machine call-leg.
class Call : public mcptt::Session {
 public:
  using Session::Session;

  /// Ends every leg.
  void release();

 protected:
  void on_leg(std::size_t index, leg::Event event, const sip::Message* message = nullptr);
  [[nodiscard]] leg::State state_of(std::size_t index) const final { return legs_.at(index); }

  virtual void on_answer(const sip::Message& /*answer*/) {}
  /// The 200 that we sent has its ACK.
  virtual void on_confirmed() {}
  /// The call is over. It is called once, before the legs that are left are released.
  virtual void on_end() = 0;
  [[nodiscard]] bool has_ended() const final { return ended_; }

 private:
  void take(std::size_t index, leg::Event event, const sip::Message* message) final { on_leg(index, event, message); }

  std::array<leg::State, 2> legs_{};
  bool ended_ = false;
};

/// A user agent that also has addresses for other datagrams than SIP.
class Agent : public mcptt::UserAgent {
 public:
  using UserAgent::UserAgent;

  virtual void on_datagram(const Bytes& datagram) = 0;
  void send_datagram(const Address& from, const Address& to, std::string data) {
    transport().send({Transport::udp, from, to}, std::move(data));
  }
  /// Gives it an input, which is a datagram unless it is for one of its SIP addresses.
  Outputs take(Time now, const Input& input);

 private:
  /// The flow stands for the security association. A new connection has another port.
  [[nodiscard]] bool may_use(const mcptt::Leg& dialog, const Flow& flow) const final {
    return flow.reliable() ? flow.remote.ip == dialog.flow().remote.ip : flow.remote == dialog.flow().remote;
  }
};

/// The role of an agent that has these further addresses.
std::unique_ptr<Role> role_of(std::unique_ptr<Agent> agent, std::vector<Address> further);

/// A stimulus's value, or an empty string.
std::string value_of(const Signal& stimulus, const std::string& name);

/// How a group is delivered on a link: as a stimulus says, or by the number of its members.
enum class Mode : std::uint8_t { automatic, unicast, multicast };
Mode mode_of(const Signal& stimulus);

// For configurations.
/// A SIP URI, without parameters.
std::string read_identity(const Json& json);
/// A UDP address that is none of `taken`, to which it is added.
Address read_own_address(const Json& json, std::vector<Address>& taken);
std::uint32_t read_l2_id(const Json& json);
Time read_link_timeout(const Json& config);
std::uint32_t read_expiry(const Json& config);
/// The hop of "server". It keeps to one transport, since the flow stands for the security association.
sip::Hop read_server(const Json& config, const sip::Settings& settings);

}  // namespace mayday::relay
