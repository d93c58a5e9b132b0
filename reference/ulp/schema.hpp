#pragma once

#include "mayday/reference/ulp/per.hpp"

namespace mayday::ulp {

/// ULP-PDU of OMA ULP 2.0 clause 11, which also reads version 1.
const Type& pdu_type();

}  // namespace mayday::ulp
