#pragma once

#include <iosfwd>
#include <memory>

#include "mayday/conformance/audit/report.hpp"
#include "mayday/reference/base/surroundings.hpp"

// Judges recorded traffic; docs/audit.md says how. Nothing here opens a socket.
namespace mayday::audit {

struct Options {
  /// The node's configuration, as for `serve`. Without it and without `node`, the messages alone are checked.
  std::optional<Json> config;
  /// Reads the files that the configuration names.
  decltype(Surroundings::read_file) read_file;
  /// pcscf, ibcf or verifier; empty to tell from the configuration.
  std::string role;
  /// IP addresses, with or without a port, in place of the configuration's `listen`.
  std::vector<std::string> node;
  /// Fails, rather than warns, on what is no first-hand shall.
  bool strict = false;
  /// The capture has every packet that the node sent or received since it started.
  bool complete = false;
  /// The node's wall clock at the first frame, if that differs from the capture's.
  std::optional<std::chrono::sys_seconds> now;
};

struct Subject;

/// Holds what the options say, and may audit any number of captures.
class Auditor {
 public:
  /// An error is one of the options or the configuration.
  static Result<Auditor> make(const Options& options);

  /// Any bytes give a report; damage is told in it. The stream is read once, in bounded memory.
  [[nodiscard]] Report audit(std::istream& capture) const;
  [[nodiscard]] Report audit(std::string_view capture) const;

 private:
  explicit Auditor(std::shared_ptr<const Subject> subject) : subject_(std::move(subject)) {}
  std::shared_ptr<const Subject> subject_;
};

}  // namespace mayday::audit
