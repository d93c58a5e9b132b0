#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include <boost/json/object.hpp>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/reference/base/role.hpp"
#include "mayday/reference/base/surroundings.hpp"

// The roles and codecs of all areas, by name. An area adds its lines to registry.cpp.
namespace mayday {

struct RoleType {
  std::string_view name;
  Result<std::unique_ptr<Role>> (*make)(const Json& config, const Surroundings& surroundings);
  std::vector<std::string_view> capabilities;  ///< As docs/vectors.md lists them.
};

struct Codec {
  std::string_view name;
  Result<boost::json::object> (*decode)(std::string_view bytes);
  /// Turns the text of a saved file into the bytes that were on the wire.
  std::string (*restore)(std::string_view text);
};

const std::vector<RoleType>& role_types();
const std::vector<Codec>& codecs();

/// The error names the ones there are.
Result<const RoleType*> find_role_type(std::string_view name);
Result<const Codec*> find_codec(std::string_view name);

}  // namespace mayday
