#include "mayday/reference/base/readings.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"

namespace mayday {

Result<spec::Choice> find_choice(std::string_view reading, std::string_view value) {
  std::vector<std::string_view> names;
  const auto* const found = spec::find_reading(reading);
  if (found == nullptr) {
    for (const auto& known : spec::readings()) names.push_back(known.name);
    return Error{fmt::format("there is no reading \"{}\"{}", printable(reading), suggestion(reading, names))};
  }
  for (const auto& known : found->values) {
    if (known.name == value) {
      return spec::Choice{static_cast<std::uint8_t>(found - spec::readings().data()),
                          static_cast<std::uint8_t>(names.size())};
    }
    names.push_back(known.name);
  }
  return Error{
      fmt::format("the reading {} is one of {}, not \"{}\"", reading, fmt::join(names, ", "), printable(value))};
}

spec::Readings read_readings(const Json& json) {
  spec::Readings readings;
  for (const auto& [name, value] : json.members()) {
    if (const auto choice = find_choice(name, value.string())) {
      readings.take(*choice);
    } else {
      value.complain(choice.error().message);
    }
  }
  return readings;
}

}  // namespace mayday
