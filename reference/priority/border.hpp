#pragma once

#include "mayday/reference/base/surroundings.hpp"
#include "mayday/reference/passport/refusal.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/reference/priority/ranking.hpp"
#include "mayday/reference/sip/proxy/initial_context.hpp"

namespace mayday::priority {

/// What the signer, the transit and the verifier have in common.
struct BorderConfig {
  sip::ProxySettings proxy;
  Scheme scheme;
  std::string next_hop;
  std::vector<std::string> emergency_numbers;
  bool asserted_identity = false;
  std::chrono::sys_time<Time> epoch;

  static BorderConfig read(const Json& json, const Surroundings& surroundings,
                           std::vector<std::string_view> keys_of_role);
  [[nodiscard]] Ranking ranking() const { return {scheme, emergency_numbers, true}; }
};

/// An initial request at one of them.
class BorderRequest : public sip::InitialContext {
 protected:
  BorderRequest(sip::DialogProxy& proxy, const BorderConfig& config,
                std::shared_ptr<sip::ServerTransaction> transaction);

  [[nodiscard]] std::chrono::sys_seconds now() const;
  [[nodiscard]] bool is_emergency() const { return is_emergency_call(request(), config_.emergency_numbers); }
  /// Removes the markings. An emergency call also loses the option tag, for which it could be refused further on.
  void strip_markings();
  /// Forwards the draft. Its understood values are from then on the only ones that the call's messages may have.
  void cross();
  /// Gives the indication "refused".
  void report(std::string_view cause, std::string_view detail);
  void reject(const passport::Refusal& refusal);

  std::shared_ptr<sip::ProxyDialog> make_dialog() override;

 private:
  sip::DialogProxy& proxy_;
  const BorderConfig& config_;
  Values granted_;
};

}  // namespace mayday::priority
