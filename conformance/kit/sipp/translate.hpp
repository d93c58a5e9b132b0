#pragma once

#include "mayday/conformance/drivers/driver.hpp"

namespace mayday::conformance::sipp {

/// One peer's share of a vector.
struct Part {
  enum class Duty : std::uint8_t {
    calls,    ///< It sends first.
    answers,  ///< It waits for a request.
    one_of,   ///< The same, but the product chooses one among the peers that have this duty.
    silent,   ///< It only watches for what must not come.
  };

  Duty duty;
  std::string xml;
  bool operator==(const Part&) const = default;
};

struct Translation {
  std::map<std::string, Part> parts;  ///< By peer.
  std::vector<std::string> unchecked;
  bool assumes_order = false;
  Time length{};  ///< Of its pauses.
};

/// Where a vector lets the product choose among peers.
struct Choices {
  std::vector<std::string> configured;  ///< The peers that the product is set up with.
  bool in_order = false;                ///< It may be assumed to choose as the reference does.
};

/// The error says why the vector has to be left out.
Result<Translation> translate(const Vector& vector, const Stage& stage, const Choices& choices);

}  // namespace mayday::conformance::sipp
