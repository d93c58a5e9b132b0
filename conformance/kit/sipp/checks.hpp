#pragma once

#include "mayday/conformance/kit/sipp/script.hpp"
#include "mayday/conformance/play/scene.hpp"

namespace mayday::conformance::sipp {

/// The variable that holds the start line and header of the reception's message.
std::string header_of(Reception& reception);

/// Makes the reception check its message, beyond its kind. Returns what of the test SIPp cannot check.
std::vector<std::string> add_checks(Reception& reception, const MessageTest& test, Scene& scene);

/// Holds for a response to this request.
std::string answer_pattern(const Record& request);

/// The status codes that the test allows. Of a class, those that are in use.
std::set<int> codes_of(const MessageTest& test, const Scenario& scenario);

}  // namespace mayday::conformance::sipp
