#pragma once

#include "mayday/conformance/run/runner.hpp"

// Whatever a product wrote stays text in each of these.
namespace mayday::conformance {

/// The command that runs one vector again. `driver_arguments` are those that select the product.
std::string rerun_command(const Vector& vector, std::string_view driver_arguments);

/// What there is to say about one result; nothing for a pass or a skip, unless `verbose`.
std::string text_for(const VectorResult& result, std::string_view driver_arguments, bool verbose);

/// The reasons for skips, and the counts.
std::string text_summary(const Run& run);

std::string json_report(const Run& run);
/// The same, with a conformance statement.
std::string json_report(const Run& run, const boost::json::object& statement);
std::string csv_report(const Run& run);
std::string junit_report(const Run& run);

}  // namespace mayday::conformance
