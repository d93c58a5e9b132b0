#pragma once

#include "mayday/conformance/drivers/product.hpp"

namespace mayday::conformance {

/// Plays the network and the clock for a product that has neither.
class VirtualDriver : public Driver {
 public:
  explicit VirtualDriver(std::unique_ptr<Product> product)
      : product_(std::move(product)), declaration_(product_->hello()) {}

  [[nodiscard]] std::string product_name() const override { return declaration_ ? declaration_->name : "adapter"; }
  MaybeText reason_to_skip(const Vector& vector) override;
  Result<Stage> begin(const Vector& vector, const Scenario& scenario) override;
  Failure send(const Bytes& bytes) override;
  Failure stimulate(const Signal& stimulus) override { return give(stimulus); }
  Failure bounce(const Bytes& bytes) override;
  Result<std::vector<Bytes>> receive(Time until) override;
  [[nodiscard]] Time now() const override { return now_; }
  Failure end() override { return {}; }
  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override;

 private:
  Failure give(const Input& input);
  Failure take(Result<Product::Reaction> reaction);

  std::unique_ptr<Product> product_;
  Result<Declaration> declaration_;
  std::vector<Address> accepting_;  ///< The peers that take a TCP connection.
  std::vector<Flow> connections_;   ///< The ones that peers opened, as the product sees them.
  Time now_{0};
  std::optional<Time> deadline_;
  std::vector<Bytes> arrived_;
  std::size_t inputs_ = 0;
};

}  // namespace mayday::conformance
