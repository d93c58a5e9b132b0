#pragma once

#include <iosfwd>

#include "mayday/conformance/drivers/product.hpp"

namespace mayday::conformance {

/// Answers adapter requests with `product`, one line each, until the input ends. A bad line gets an error reply.
class AdapterServer {
 public:
  explicit AdapterServer(Product& product) : product_(product) {}

  void serve(std::istream& in, std::ostream& out);
  /// The reply to one line, without a line end.
  std::string answer(std::string_view line);

 private:
  Result<boost::json::object> carry_out(const Json& request);

  Product& product_;
  Time now_{0};
};

}  // namespace mayday::conformance
