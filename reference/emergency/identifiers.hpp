#pragma once

#include "mayday/reference/emergency/location.hpp"
#include "mayday/statemachines/emergency/request.hpp"

namespace mayday::emergency {

using machines::emergency::Caller;

/// The emergency service that a Request-URI stands for in the lists that apply to this caller; nothing if it is no
/// emergency service identifier. Where lists disagree about a number, the earlier in the clause wins.
std::optional<std::string> identify(const sip::Uri& uri, Caller caller, const Network* home, const Location& location,
                                    const Config& config);

}  // namespace mayday::emergency
