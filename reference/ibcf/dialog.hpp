#pragma once

#include "mayday/reference/ibcf/config.hpp"
#include "mayday/reference/sip/proxy/dialog_proxy.hpp"
#include "mayday/statemachines/ibcf/session.hpp"

namespace mayday::ibcf {

/// What the IBCF keeps of a session or a subscription that entered through it.
class Dialog : public sip::ProxyDialog {
 public:
  /// `initial` is the request as it came. `released` tells whether the IBCF has cancelled it.
  Dialog(sip::DialogProxy& proxy, const Config& config, const sip::Incoming& initial, bool emergency,
         std::shared_ptr<const bool> released);

  bool on_request(sip::Message& request, bool from_caller, const Flow& source,
                  sip::ServerTransaction* transaction) override;
  void on_response(sip::Message& response, const sip::Message& forwarded, bool to_caller) override;
  void on_acknowledged() override { fire(Event::acknowledged); }
  void on_hang_up() override;
  void release();

 private:
  using Event = machines::session::Event;

  void fire(Event event, std::optional<Time> interval = {});
  void keep_subscription_for(std::string_view seconds);

  const Config& config_;
  const Neighbour& caller_;
  bool session_;
  bool emergency_;
  std::shared_ptr<const bool> released_;
  std::string charging_addresses_;
  machines::session::Session machine_{machines::session::table()};
  Timer expiry_;
};

}  // namespace mayday::ibcf
