#pragma once

#include "mayday/reference/emergency/node.hpp"

namespace mayday::emergency {

/// The P-CSCF of TS 24.229 5.2.10. It takes one stimulus, "bearer-refused", with the session's "call_id".
class Pcscf final : public sip::Stack {
 public:
  /// Tags, branches and Path tokens come from `seed`; on a real network it has to be secret.
  Pcscf(const Config& config, std::string_view seed) : Stack(config.sip, seed), node_(*this, config) {}

  [[nodiscard]] std::size_t live_dialogs() const { return node_.dialogs.size(); }
  [[nodiscard]] std::size_t live_registrations() const { return node_.registrations.size(); }

 private:
  bool admits(const sip::Incoming& request) override;
  void on_request(const std::shared_ptr<sip::ServerTransaction>& transaction) override;
  void on_ack(const sip::Incoming& ack) override;
  void on_signal(const Signal& stimulus) override;
  sip::Precedence precedence_of(const sip::Incoming& request) override;
  bool admits_bye_beyond_cap(const sip::Incoming& bye) override;

  Node node_;
};

Result<std::unique_ptr<Role>> make_pcscf(const Json& config, std::string_view seed);

}  // namespace mayday::emergency
