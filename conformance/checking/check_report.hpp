#pragma once

#include <boost/json/object.hpp>

#include "mayday/statemachines/check/checker.hpp"

namespace mayday::conformance {

/// With `witnesses`, the run that shows each property not to be vacuous is drawn too.
std::string check_text(const machines::check::Report& report, const machines::check::Setup& setup, bool witnesses);
boost::json::object check_json(const machines::check::Report& report, const machines::check::Setup& setup);

}  // namespace mayday::conformance
