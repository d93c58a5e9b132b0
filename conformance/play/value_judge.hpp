#pragma once

#include "mayday/conformance/play/field_value.hpp"
#include "mayday/conformance/play/scene.hpp"

namespace mayday::conformance {

bool meets(const FieldValue& value, const ValueTest& test, Scene& scene);

/// The test in words, such as "in namespace esnet".
std::string describe(const ValueTest& test, Scene& scene);

}  // namespace mayday::conformance
