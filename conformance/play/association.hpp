#pragma once

#include "mayday/conformance/play/judge.hpp"
#include "mayday/reference/mikey/key.hpp"

// The peers' side of Digest AKA, and the keys that travel under SA-1. docs/relay.md lists the variables.
namespace mayday::conformance {

/// Nothing if the variable is not one of these.
MaybeText association_variable(const std::string& variable, Scene& scene);
/// The key that a text such as "${key/1}" stands for.
std::optional<mikey::Key> media_key(const std::string& text, Scene& scene);
/// `test` is "NAME" or "NAME/SQN".
std::optional<Mismatch> judge_aka(const Record& request, const std::string& test, Scene& scene);

}  // namespace mayday::conformance
