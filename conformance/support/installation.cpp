#include "mayday/conformance/support/installation.hpp"

#include <cstdlib>

namespace mayday::conformance {

std::string_view version() { return MAYDAY_VERSION; }

std::filesystem::path shipped_vectors() {
  const char* const chosen = std::getenv("MAYDAY_VECTORS");
  return chosen != nullptr && *chosen != '\0' ? chosen : MAYDAY_VECTORS;
}

}  // namespace mayday::conformance
