#pragma once

#include <filesystem>
#include <string_view>

namespace mayday::conformance {

std::string_view version();

/// The folder of the shipped vectors: $MAYDAY_VECTORS, or the one that this program was built beside.
std::filesystem::path shipped_vectors();

}  // namespace mayday::conformance
