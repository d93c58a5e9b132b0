#pragma once

#include <cstdint>

namespace mayday::spec {

/// A requirement. The constants are generated into mayday::req; their numbers are not stable, their ids are.
enum class Req : std::uint16_t {};

/// One value of one reading. The constants are generated into mayday::reading.
struct Choice {
  std::uint8_t reading;
  std::uint8_t value;
};

}  // namespace mayday::spec
