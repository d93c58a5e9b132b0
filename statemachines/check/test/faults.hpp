#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mayday/spec/handles.hpp"

namespace mayday::machines::check {

/// A fault under which a property has to fail: a reading, a mutant, or both.
struct Fault {
  std::string_view property;
  std::string mutant;
  std::optional<spec::Choice> reading;
};

/// The faults of each model. An area's file adds its own before the tests run.
inline std::map<std::string, std::vector<Fault>>& faults() {
  static std::map<std::string, std::vector<Fault>> all;
  return all;
}

struct FaultsOf {
  FaultsOf(const std::string& model, std::vector<Fault> list) { faults()[model] = std::move(list); }
};

}  // namespace mayday::machines::check
