#pragma once

#include <filesystem>
#include <string_view>

namespace mayday::conformance {

std::string_view version();

/// The folder of the shipped vectors: $MAYDAY_VECTORS; or where the link `mayday-vectors` beside the running program
/// leads, as in a build tree; or else the one that was installed with the program, wherever both have been moved to.
std::filesystem::path shipped_vectors();

}  // namespace mayday::conformance
