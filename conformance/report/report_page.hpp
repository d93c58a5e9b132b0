#pragma once

#include "mayday/conformance/run/runner.hpp"

namespace mayday::conformance {

/// Where a vector's capture is, from the report's folder. A result has one if it has traffic.
std::string capture_name(const Vector& vector);

/// The report as one page that needs nothing else. It plays the judged vectors against the reference, for the rows of
/// the state machines that they take.
std::string report_page(const Run& run, const boost::json::object& statement, std::string_view driver_arguments);

}  // namespace mayday::conformance
