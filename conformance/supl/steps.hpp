#pragma once

#include "mayday/conformance/play/outcome.hpp"

// The scenarios of the roles that speak TLS, ULP and HTTP. Their send and expect steps name a message, and give its
// details under "with"; docs/supl.md lists both.
namespace mayday::conformance {

class Driver;

bool is_supl_role(std::string_view role);

/// Each checks the step, and returns what it has in common with one for SIP. The rest stays in the step's source.
Send read_supl_send(const Json& json, const Scenario& scenario);
Expect read_supl_expect(const Json& json, const Scenario& scenario, bool none);

/// A string, number or boolean under "with", as text.
std::string detail_text(const Json& json);

Outcome play_supl(const Vector& vector, Driver& driver);

}  // namespace mayday::conformance
