#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "mayday/reference/base/result.hpp"

namespace boost::json {
class value;
}

namespace mayday {

/// The offset at which each member or item starts, by its path: "/a/0/b", with keys as they are.
using JsonPlaces = std::unordered_map<std::string, std::size_t>;

/// Finds what Boost.JSON does not keep, in text that it has accepted: places, and keys that stand twice.
Result<JsonPlaces> find_json_places(std::string_view text);

/// The path of a number that was too large for a double. Boost.JSON would write it as Infinity, which is no JSON.
std::optional<std::string> find_infinity(const boost::json::value& value);

}  // namespace mayday
