#pragma once

#include <string_view>

#include "mayday/reference/base/json_reader.hpp"
#include "mayday/spec/catalogue.hpp"

namespace mayday {

/// The choice with these names, or an error that lists the ones there are.
Result<spec::Choice> find_choice(std::string_view reading, std::string_view value);

/// Reads an object of reading names and values.
spec::Readings read_readings(const Json& json);

}  // namespace mayday
