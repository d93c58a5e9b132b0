#pragma once

#include "mayday/conformance/drivers/driver.hpp"

namespace mayday::conformance {

/// A product that can be driven like a role, on virtual time. The adapter protocol is this interface as JSON lines.
class Product {
 public:
  struct Reaction {
    Outputs outputs;
    std::optional<Time> deadline;
  };
  struct Reset {
    std::string role;
    std::string profile;
    boost::json::object configuration;
    std::string seed;
    std::chrono::sys_seconds epoch = virtual_epoch;  ///< The wall clock at time 0.
  };

  virtual ~Product() = default;

  virtual Result<Declaration> hello() = 0;
  /// Forgets everything, and starts the role at time 0.
  virtual Result<Reaction> reset(const Reset& request) = 0;
  virtual Result<Reaction> handle(Time now, const Input& input) = 0;
  virtual Result<Decoded> decode(const std::string& codec, const std::string& bytes) = 0;
};

}  // namespace mayday::conformance
