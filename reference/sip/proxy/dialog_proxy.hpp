#pragma once

#include <map>
#include <memory>

#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/proxy/proxy_settings.hpp"
#include "mayday/reference/sip/stack/stack.hpp"

namespace mayday::sip {

class DialogProxy;
class InitialContext;

/// A dialog that a proxy is on the path of. A role derives from it to edit the dialog's messages.
class ProxyDialog : public std::enable_shared_from_this<ProxyDialog> {
 public:
  /// The way to one end, as the other end would send.
  struct Way {
    DialogState state;
    std::uint32_t sequence = 0;  ///< The highest CSeq that has gone this way.
    Flow flow;                   ///< That of the initial request, for when neither route nor target leads anywhere.
  };

  explicit ProxyDialog(DialogProxy& proxy);
  virtual ~ProxyDialog() = default;

  /// Edits a request within the dialog. Returns false if it has answered it instead; an ACK has no transaction.
  virtual bool on_request(Message& /*request*/, bool /*from_caller*/, const Flow& /*source*/,
                          ServerTransaction* /*transaction*/) {
    return true;
  }
  /// Edits a response to `forwarded`, which may be the initial request. Responses that start no dialog get here too.
  virtual void on_response(Message& /*response*/, const Message& /*forwarded*/, bool /*to_caller*/) {}
  /// The ACK of a 2xx has been forwarded.
  virtual void on_acknowledged() {}
  /// The two ends have ended the dialog.
  virtual void on_hang_up() { forget(); }

  /// Sends a request of the proxy's own to one end, as if the other had.
  void send(std::string_view method, bool to_caller);
  /// From now on its requests get 481.
  void forget();

  [[nodiscard]] const std::string& call_id() const { return to_callee_.state.call_id; }
  [[nodiscard]] bool is_held() const { return held_; }

 protected:
  [[nodiscard]] DialogProxy& proxy() const { return proxy_; }

 private:
  friend class DialogProxy;
  friend class InitialContext;
  class Subsequent;

  Way& way(bool from_caller) { return from_caller ? to_callee_ : to_caller_; }
  Hop route(Message& request, const Way& way) const;
  [[nodiscard]] bool has_tags(const Envelope& request, bool from_caller) const;
  void hold();
  void let_go();

  DialogProxy& proxy_;
  Way to_callee_;
  Way to_caller_;
  std::string caller_tag_;
  std::string callee_tag_;
  std::string token_;  ///< In our Record-Route. It tells apart the two passes of a call that spirals.
  bool session_ = false;
  bool confirmed_ = false;
  bool held_ = false;
  bool ended_ = false;  ///< No 2xx, late or repeated, brings it back.
  Timer idle_;
  Precedence precedence_ = Precedence::ordinary;
  std::shared_ptr<Occupancy::Place> place_;  ///< While it is held.
  int byes_beyond_cap_ = 0;
};

/// A stateful proxy that keeps the dialogs which it record-routes, and forwards their requests along the saved route.
/// A role says what becomes of initial requests.
class DialogProxy : public Stack {
 public:
  DialogProxy(const ProxySettings& settings, std::string_view seed)
      : Stack(settings.sip, seed),
        max_dialogs_(settings.max_dialogs),
        dialog_idle_(settings.dialog_idle),
        callee_hosts_(settings.callee_hosts) {}

  [[nodiscard]] std::size_t live_dialogs() const { return dialogs_.size(); }

 protected:
  /// An initial or standalone request that has passed RFC 3261 16.3.
  virtual void on_initial(const std::shared_ptr<ServerTransaction>& transaction) = 0;

  /// A request is ranked for a transaction as it was received, and for a dialog as it is forwarded.
  enum class Stage : std::uint8_t { received, forwarded };
  /// How an initial request from `source` ranks at the caps.
  [[nodiscard]] virtual Precedence rank(const Message& request, const Flow& /*source*/, Stage /*stage*/) const {
    return claimed_precedence(request);
  }

  [[nodiscard]] std::vector<std::shared_ptr<ProxyDialog>> dialogs_of(std::string_view call_id) const;
  /// The initial requests of a call that are under way, or that a NOTIFY may still start a dialog for.
  [[nodiscard]] std::vector<std::shared_ptr<InitialContext>> pending_of(std::string_view call_id) const;

 private:
  friend class ProxyDialog;
  friend class InitialContext;

  struct Match {
    std::shared_ptr<ProxyDialog> dialog;
    bool from_caller;
  };

  void on_request(const std::shared_ptr<ServerTransaction>& transaction) final;
  void on_ack(const Incoming& ack) final;
  Precedence precedence_of(const Incoming& request) final;
  bool admits_bye_beyond_cap(const Incoming& bye) final;
  [[nodiscard]] bool has_room_for_dialog(Precedence precedence, const Flow& source) const;
  /// Answers with 503 if the request would start a dialog beyond the limit, and returns whether it did.
  bool refuses_for_capacity(ServerTransaction& transaction, Precedence precedence);
  /// Whether a request may be the callee's, given that the initial request went to `known`.
  [[nodiscard]] bool is_callee_side(const Flow& source, const Flow& known) const;
  std::optional<Match> find(const Incoming& request);
  std::optional<Message> prepare(const Incoming& request, const Match& match, ServerTransaction* transaction);

  std::size_t max_dialogs_;
  Time dialog_idle_;
  std::vector<std::string> callee_hosts_;
  Occupancy dialog_occupancy_;
  std::multimap<std::string, std::shared_ptr<ProxyDialog>, std::less<>> dialogs_;
  std::multimap<std::string, std::shared_ptr<InitialContext>, std::less<>> pending_;
};

}  // namespace mayday::sip
