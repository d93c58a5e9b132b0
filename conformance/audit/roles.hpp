#pragma once

#include "mayday/conformance/audit/subject.hpp"
#include "mayday/reference/base/surroundings.hpp"

namespace mayday::audit {

// Each reads its role's configuration, and sets `sip`, `elements` and `make_judge`.
Failure describe_pcscf(const Json& json, Subject& subject);
Failure describe_ibcf(const Json& json, Subject& subject);
Failure describe_verifier(const Json& json, const Surroundings& surroundings, Subject& subject);

}  // namespace mayday::audit
