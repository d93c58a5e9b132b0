#pragma once

#include "mayday/conformance/vectors/vector.hpp"

namespace mayday::conformance {

/// What vectors refer to by name.
struct Library {
  std::map<std::string, Json> bodies;
  std::map<std::string, Json> fixtures;
  std::map<std::string, Json> profiles;
  std::vector<std::string> key_folders;
  std::map<std::string, Cast> casts;  ///< By role.
};

/// Reads one item of "vectors". The error has the file, line and column.
Result<Vector> read_vector(const Json& json, const Library& library);

/// Reads a list of steps into `scenario`, writing out the fixtures that it includes.
Failure read_steps(const Json& json, const Library& library, const Requirements& requirements, Scenario& scenario);

Requirements read_requirements(const Json& json);

/// The entry that `name` names; null, with a complaint, if there is none.
const Json* find_named(const std::map<std::string, Json>& entries, const Json& name, std::string_view what);

}  // namespace mayday::conformance
