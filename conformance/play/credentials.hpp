#pragma once

#include "mayday/conformance/play/judge.hpp"

namespace mayday::conformance {

// The tokens and Digest credentials that peers make and judge; see docs/vectors.md.

/// Defines the token's variables.
void make_token(const Sign& sign, Scene& scene);
/// `test` is the value of "passport".
std::optional<Mismatch> judge_token(const Record& record, const Json& test, Scene& scene);
/// The value of ${date...}, ${keys/...} or ${digest/...}; nothing for any other variable.
MaybeText credential_variable(std::string_view variable, Scene& scene);

}  // namespace mayday::conformance
