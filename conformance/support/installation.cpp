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
  const auto data = (folder / MAYDAY_BIN_TO_DATA).lexically_normal();
  // A lone copy of the command, or a program that links this library, is no installation.
  const fs::path of_checkout = MAYDAY_CHECKOUT "/vectors";
  return !fs::exists(data, error) && fs::exists(of_checkout, error) ? of_checkout : data / "vectors";
}

}  // namespace mayday::conformance
