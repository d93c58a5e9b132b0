#pragma once

#include "mayday/conformance/report/output_folder.hpp"
#include "mayday/conformance/report/statement.hpp"

namespace mayday::conformance {

/// The folder of `run --report`, as docs/report.md describes it.
class RunReport {
 public:
  /// Comes before the run, so that a folder that cannot be written is found out then.
  static Result<RunReport> begin(const std::string& folder, const RunConditions& conditions, const Suite& suite,
                                 const std::vector<const Vector*>& selected);

  /// The captures need a run with RunOptions::keep_traffic.
  [[nodiscard]] Failure write(const Run& run) const;

 private:
  RunReport(OutputFolder folder, boost::json::object statement, std::string driver_arguments)
      : folder_(std::move(folder)), statement_(std::move(statement)), driver_arguments_(std::move(driver_arguments)) {}

  OutputFolder folder_;
  boost::json::object statement_;
  std::string driver_arguments_;
};

}  // namespace mayday::conformance
