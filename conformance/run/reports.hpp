#pragma once

#include "mayday/conformance/run/runner.hpp"

// Whatever a product wrote stays text in each of these.
namespace mayday::conformance {

/// What there is to say about one result; nothing for a pass or a skip, unless `verbose`. `driver_arguments` are those
/// that select the product, for the command that runs the vector again.
std::string text_for(const VectorResult& result, std::string_view driver_arguments, bool verbose);

/// The reasons for skips, and the counts.
std::string text_summary(const Run& run);

std::string json_report(const Run& run);
std::string junit_report(const Run& run);

}  // namespace mayday::conformance
