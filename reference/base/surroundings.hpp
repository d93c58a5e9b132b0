#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "mayday/reference/base/json_reader.hpp"

namespace mayday {

/// What a role is given at its start, besides its configuration.
struct Surroundings {
  std::string seed;  ///< For its randomness. On a real network it has to be secret.
  std::chrono::sys_time<std::chrono::milliseconds> epoch;  ///< The wall clock at the role's time 0.
  /// The text of a file that the configuration names. It is called only while the role is being made.
  std::function<Result<std::string>(const std::string& path)> read_file;

  /// What `parse` makes of the file that `path` names; nothing, with a complaint at `path`, if that fails.
  template <class T>
  std::optional<T> load(const Json& path, Result<T> (*parse)(std::string_view text)) const {
    const auto name = path.string();
    const auto text = read_file ? read_file(name) : Error{"no files can be read here"};
    auto parsed = text ? parse(*text) : text.error();
    if (parsed) return std::move(*parsed);
    path.complain(text ? name + ": " + parsed.error().message : parsed.error().message);
    return std::nullopt;
  }
};

}  // namespace mayday
