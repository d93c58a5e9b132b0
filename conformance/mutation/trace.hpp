#pragma once

#include "mayday/conformance/mutation/campaign.hpp"

namespace mayday::conformance {

/// One requirement against the code, the vectors and the properties.
struct Traced {
  enum class Status : std::uint8_t { verified, untested, unimplemented, excluded };

  const spec::Requirement* requirement;
  Status status = Status::untested;
  std::string reason;                  ///< For any other status than verified.
  std::vector<std::string> code;       ///< "file:line".
  std::vector<const Vector*> vectors;  ///< Those that name it, pass, and reach it.
  std::string mutant;                  ///< One that breaks it, or for a grammar "the broken twin" ...
  const Vector* killer = nullptr;      ///< ... and the vector that catches that.
  std::vector<std::string> properties;
};

std::string_view name_of(Traced::Status status);

Traced trace(const spec::Requirement& requirement, const Campaign& campaign);

}  // namespace mayday::conformance
