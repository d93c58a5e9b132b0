#pragma once

#include <set>

#include "mayday/reference/crypto/tls_channel.hpp"
#include "mayday/reference/supl/bootstrapper.hpp"
#include "mayday/statemachines/supl/set.hpp"

namespace mayday::supl {

/// An emergency SUPL INIT that the SET has taken.
struct Init {
  std::string bytes;
  ulp::Message message;
  std::string fqdn;
};

/// The SET's dealings with the E-SLP of one SUPL INIT after another.
class SetExchange {
 public:
  /// `over` is called when the next SUPL INIT may start.
  SetExchange(Node& node, const SetConfig& config, const ulp::Cell& cell, std::function<void()> over)
      : node_(node), config_(config), cell_(cell), over_(std::move(over)), gba_(node, config), timer_(node.timers) {}

  void start(Init init);
  /// Ends what is under way, and forgets which E-SLPs allow only ACA.
  void abandon();
  [[nodiscard]] bool is_about(std::string_view init) const { return link_ && init_.bytes == init; }

 private:
  using Event = machines::set_handshake::Event;
  using Fact = machines::set_handshake::Fact;
  using Facts = machines::Facts<Fact>;

  [[nodiscard]] std::optional<Address> resolve() const;
  void fire(Event event, Facts facts = {});
  void fail(std::string cause, Facts facts = {});
  void carry_out(machines::set_handshake::Effect effect);
  void connect(const std::vector<tls::Suite>& suites);
  void disconnect();
  void wait_for_answer();
  void pump();
  void take(const tls::Event& event);
  void choose_method();
  void take_ulp(std::string_view bytes);
  void use_key();
  void send_position();

  Node& node_;
  const SetConfig& config_;
  const ulp::Cell& cell_;
  std::function<void()> over_;
  machines::set_handshake::Handshake machine_{machines::set_handshake::table()};
  Bootstrapper gba_;
  std::set<std::string> aca_only_;
  std::uint16_t sessions_ = 0;

  Init init_;
  Address address_;
  std::string outcome_;
  std::optional<Link> link_;
  std::optional<tls::Channel> channel_;
  tls::Chain chain_;
  std::string hint_;
  std::string btid_;
  std::string stream_;
  Timer timer_;
};

}  // namespace mayday::supl
