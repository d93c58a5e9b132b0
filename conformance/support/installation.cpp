#include "mayday/conformance/support/installation.hpp"

#include <cstdlib>

namespace mayday::conformance {

std::string_view version() { return MAYDAY_VERSION; }

std::filesystem::path shipped_vectors() {
  namespace fs = std::filesystem;
  if (const char* const chosen = std::getenv("MAYDAY_VECTORS"); chosen != nullptr && *chosen != '\0') return chosen;
  std::error_code error;
  const auto folder = fs::read_symlink("/proc/self/exe", error).parent_path();
  if (auto linked = fs::canonical(folder / "mayday-vectors", error); !error) return linked;
  return (folder / MAYDAY_BIN_TO_DATA / "vectors").lexically_normal();
}

}  // namespace mayday::conformance
