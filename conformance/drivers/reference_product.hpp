#pragma once

#include "mayday/conformance/drivers/product.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::conformance {

/// The reference, in this process.
class ReferenceProduct : public Product {
 public:
  /// The probe, if any, is in place while the reference runs, and not while the runner does.
  explicit ReferenceProduct(machines::Probe* probe = nullptr) : probe_(probe) {}

  Result<Declaration> hello() override { return Declaration::of_reference(); }
  Result<Reaction> reset(const Reset& request) override;
  Result<Reaction> handle(Time now, const Input& input) override;
  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override;

 private:
  machines::Probe* probe_;
  std::unique_ptr<Role> role_;
};

}  // namespace mayday::conformance
