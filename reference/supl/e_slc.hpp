#pragma once

#include "mayday/reference/crypto/tls_channel.hpp"
#include "mayday/reference/supl/callers.hpp"
#include "mayday/statemachines/supl/e_slc.hpp"

namespace mayday::supl {

/// One connection that a SET has opened to the E-SLP.
class ESlc {
 public:
  /// `forget` is called a while after the connection was ended, in case its end is never reported.
  ESlc(Node& node, const ESlpConfig& config, Callers& callers, Flow flow, std::function<void()> forget);

  void receive(std::string_view bytes);

 private:
  using Event = machines::e_slc::Event;
  using Fact = machines::e_slc::Fact;

  void pump();
  void take(const tls::Event& event);
  void take_hello();
  void take_identity(const std::string& identity);
  void take_ulp(std::string_view bytes);
  void identify(std::string set);
  void fire(Event event);
  void carry_out(machines::e_slc::Effect effect, Event event);
  void fetch_key();
  void serve();
  void refuse(tls::Alert alert, const std::string& cause);
  void send_end(const std::string& status);
  void send(std::string bytes);
  void end();

  Node& node_;
  const ESlpConfig& config_;
  Callers& callers_;
  Flow flow_;
  std::function<void()> forget_;
  machines::e_slc::Connection machine_{machines::e_slc::table()};
  machines::Facts<Fact> facts_;
  std::optional<tls::Channel> channel_;
  std::string stream_;
  std::string set_;        ///< Who is at the other end, as far as is known.
  std::string named_set_;  ///< Whose session the SUPL POS INIT names.
  std::string btid_;
  Callers::Key key_;
  bool preloaded_ = false;
  bool over_ = false;
  ulp::Message message_;
  std::optional<HttpCall> fetch_;
  Timer timer_;
  Timer fetch_timer_;
};

}  // namespace mayday::supl
