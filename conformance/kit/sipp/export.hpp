#pragma once

#include <filesystem>

#include "mayday/conformance/drivers/target.hpp"

namespace mayday::conformance::sipp {

struct ExportOptions {
  std::filesystem::path folder;  ///< Has to be empty or new.
  std::optional<Target> target;  ///< Without one, the addresses are those of peers.json.
  bool in_order = false;
};

struct ExportSummary {
  std::size_t whole = 0;
  std::size_t in_part = 0;
  std::map<std::string, std::size_t> left_out;  ///< By reason.
};

/// Writes a folder of scenarios for each vector that SIPp can play, run.sh, and report.txt, which accounts for each.
Result<ExportSummary> export_vectors(const std::vector<const Vector*>& vectors, const ExportOptions& options);

}  // namespace mayday::conformance::sipp
