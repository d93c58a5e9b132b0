#pragma once

#include "mayday/conformance/drivers/launcher.hpp"
#include "mayday/conformance/drivers/preflight.hpp"
#include "mayday/conformance/net/network.hpp"

namespace mayday::conformance {

/// Plays a target's peers on real sockets and the real clock. It sends only to the addresses in the target's file.
class WireDriver : public Driver {
 public:
  explicit WireDriver(Target target) : target_(std::move(target)), launcher_(target_) {}

  [[nodiscard]] std::string product_name() const override { return target_.declaration.name; }
  MaybeText reason_to_skip(const Vector& vector) override;
  Result<Stage> begin(const Vector& vector, const Scenario& scenario) override;
  Failure send(const Bytes& bytes) override;
  Failure stimulate(const Signal& stimulus) override;
  Failure bounce(const Bytes& /*bytes*/) override { return Error{"a delivery cannot be undone on the network"}; }
  Result<std::vector<Bytes>> receive(Time until) override;
  [[nodiscard]] Time now() const override;
  Failure end() override;
  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override;

  /// Sets the product up as for this scenario, and finds out whether it can be reached. It plays nothing.
  std::vector<Diagnosis> preflight(const Scenario& scenario);

 private:
  Result<Stage> set_up(const Scenario& scenario);
  [[nodiscard]] bool is_product(const Address& address) const;

  Target target_;
  Launcher launcher_;
  std::unique_ptr<Network> network_;
  Cast cast_;
  std::string unique_;          ///< The token in the current vector's Call-IDs and branches.
  std::vector<Flow> accepted_;  ///< Connections that the product opened and has not closed.
  std::chrono::steady_clock::time_point start_;
  bool ever_heard_ = false;
  std::optional<bool> listened_at_first_;  ///< Whether a product that lives on took TCP connections when the run began.
  Failure silence_;                        ///< Why nothing has been heard, as far as probes can tell.
  bool refused_ = false;                   ///< Those probes showed that nothing can be heard.
};

}  // namespace mayday::conformance
