#pragma once

#include "mayday/reference/sip/proxy/dialog_proxy.hpp"
#include "mayday/reference/sip/proxy/response_context.hpp"

namespace mayday::sip {

/// The response context of an initial or standalone request at a DialogProxy. It keeps the dialogs that the responses
/// start, and drops the early ones when their branch ends.
class InitialContext : public ResponseContext {
 public:
  InitialContext(DialogProxy& proxy, std::shared_ptr<ServerTransaction> transaction);

  /// A NOTIFY may start a subscription's dialog before the 2xx does, or another one after it (RFC 6665 4.1.4).
  void take_early_notify(const Incoming& notify);
  /// That of the subscription, if the NOTIFY is for it.
  [[nodiscard]] Precedence precedence_of_early_notify(const Incoming& notify) const;

 protected:
  virtual std::shared_ptr<ProxyDialog> make_dialog() { return std::make_shared<ProxyDialog>(proxy_); }
  /// What becomes of an event, once the early dialogs that it ends are gone.
  virtual void decide(Event event, const Message* response) { pass_on(event, response); }

  /// The request as it is to be forwarded; at first, without the routing information that led it here.
  Message& draft() { return draft_; }
  void prepend_route(std::string_view uri);
  /// Forwards the draft along its Route, or to `otherwise` if it has none.
  void send_on(std::string_view otherwise, bool record_route = true);

 private:
  void on_event(Event event, const Message* response) final;
  void before_relay(Message& response) final;
  std::shared_ptr<ProxyDialog> dialog_for(const Message& response);
  [[nodiscard]] bool starts_subscription() const;
  [[nodiscard]] bool awaits(const Incoming& notify) const;
  [[nodiscard]] std::shared_ptr<Occupancy::Place> place_for_dialog(bool confirmed) const;
  void drop_early_dialogs();
  void stop_pending();

  DialogProxy& proxy_;
  Message draft_;
  Timer lingering_;
  Message forwarded_;
  Flow out_;
  Precedence precedence_ = Precedence::ordinary;
  bool admitted_ = false;                       ///< It is not refused on its way to a further hop.
  std::shared_ptr<Occupancy::Place> reserved_;  ///< Until the branch ends; shared with its first dialog.
  std::string token_;                           ///< Empty unless the request was record-routed.
  std::map<std::string, std::shared_ptr<ProxyDialog>> dialogs_;  ///< By the callee's tag.
};

}  // namespace mayday::sip
