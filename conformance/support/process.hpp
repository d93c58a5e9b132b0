#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

/// A shell command in a process group of its own. The whole group is stopped when this object goes, and when mayday is
/// interrupted.
class Process {
 public:
  struct Options {
    std::string directory;  ///< Empty for the current one.
    std::map<std::string, std::string> environment;
    /// If set, its output and errors go to this file and it gets no input. Otherwise we talk to it by lines.
    std::string log;
  };

  static Result<std::unique_ptr<Process>> start(const std::string& command, const Options& options);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  Failure write_line(std::string line, Time limit);
  Result<std::string> read_line(Time limit);

  /// "exited with status 3" or "was killed by signal 11", once it has; waits up to `limit` for that.
  std::optional<std::string> ending(Time limit = {});
  [[nodiscard]] bool succeeded() const { return succeeded_; }
  /// Leaves running whatever the command started in the background.
  void spare_children() { spare_children_ = true; }

 private:
  Process() = default;
  Error gone();

  int id_ = -1;
  int input_ = -1;
  int output_ = -1;
  std::string unread_;
  bool succeeded_ = false;
  bool spare_children_ = false;
};

}  // namespace mayday::conformance
