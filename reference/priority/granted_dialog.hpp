#pragma once

#include "mayday/reference/priority/scheme.hpp"
#include "mayday/reference/sip/proxy/dialog_proxy.hpp"

namespace mayday::priority {

/// A dialog whose messages, in both directions, may have no other understood values than those granted at its start.
class GrantedDialog : public sip::ProxyDialog {
 public:
  GrantedDialog(sip::DialogProxy& proxy, const Scheme& scheme, Values granted)
      : ProxyDialog(proxy), scheme_(scheme), granted_(std::move(granted)) {}

  bool on_request(sip::Message& request, bool from_caller, const Flow& source,
                  sip::ServerTransaction* transaction) override;
  void on_response(sip::Message& response, const sip::Message& forwarded, bool to_caller) override;

 private:
  void screen(sip::Message& message) const;

  const Scheme& scheme_;
  Values granted_;
};

}  // namespace mayday::priority
