#pragma once

#include "mayday/conformance/drivers/target.hpp"
#include "mayday/conformance/support/process.hpp"

namespace mayday::conformance {

/// Runs a target's launch or reconfigure command, if it has one.
class Launcher {
 public:
  explicit Launcher(const Target& target) : target_(target) {}
  ~Launcher();
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;

  /// Has the product ready with this configuration.
  Failure prepare(const std::string& profile, const std::string& configuration, const Cast& cast);
  /// Stops a launched product. It is an error if it has stopped by itself.
  Failure finish();
  /// RFC 3261 18.2.1 has every SIP server listen on TCP, which makes that a sign of life.
  [[nodiscard]] bool product_listens(const Cast& cast) const;

 private:
  Result<std::unique_ptr<Process>> start(const std::string& command, const std::string& profile,
                                         const std::string& configuration, const Cast& cast);
  Failure await_vacancy(const Cast& cast);
  Failure await_product(const Cast& cast);
  void await_further_addresses(const std::string& configuration, const Cast& cast) const;
  [[nodiscard]] Error with_output(const std::string& what) const;

  const Target& target_;
  std::string folder_;
  std::string configured_;
  std::unique_ptr<Process> product_;
  Failure hopeless_;  ///< A command that timed out is not run again.
};

}  // namespace mayday::conformance
