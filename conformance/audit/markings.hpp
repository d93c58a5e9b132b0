#pragma once

#include "mayday/conformance/audit/case.hpp"
#include "mayday/reference/priority/scheme.hpp"

// Resource-Priority, as more than one role is judged on it.
namespace mayday::audit {

/// In lower case.
Texts understood_in(const Seen& seen, const priority::Scheme& scheme);
bool includes_all(const Texts& values, const Texts& wanted);

/// RFC 4412 4.6.2, for an initial request that is no emergency.
void check_not_understood(const Case& the, const priority::Scheme& scheme);
/// TS 24.229 4.11. Returns whether the request has a dial string.
bool check_dial_string(const Case& the, spec::Req requirement, const priority::Scheme& scheme);

}  // namespace mayday::audit
