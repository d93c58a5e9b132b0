#pragma once

#include "mayday/conformance/drivers/product.hpp"
#include "mayday/conformance/support/process.hpp"

namespace mayday::conformance {

/// A program that speaks the adapter protocol. After a crash, a hang or garbage it is stopped, and started again for
/// the next vector.
class AdapterProduct : public Product {
 public:
  AdapterProduct(std::string command, Time timeout) : command_(std::move(command)), timeout_(timeout) {}

  Result<Declaration> hello() override;
  Result<Reaction> reset(const Reset& request) override;
  Result<Reaction> handle(Time now, const Input& input) override;
  Result<Decoded> decode(const std::string& codec, const std::string& bytes) override;

 private:
  template <class Read>
  auto ask(boost::json::object request, Read read) -> Result<decltype(read(std::declval<const Json&>()))>;
  Result<Json> exchange(boost::json::object request);
  Failure ensure_running();
  Error broken(const std::string& how);

  std::string command_;
  Time timeout_;
  std::unique_ptr<Process> process_;
  std::int64_t requests_ = 0;
  int hangs_in_a_row_ = 0;
};

}  // namespace mayday::conformance
