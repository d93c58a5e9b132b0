#pragma once

#include "mayday/conformance/cli/commands.hpp"

namespace mayday::cli {

struct InitArguments {
  std::string role;
  std::string profile;
  std::string output = "target.json";
  std::string config;
  bool force = false;
};
int init(const InitArguments& arguments);

int preflight(const std::string& target_file);

struct ExportArguments {
  conformance::Selection selection;
  std::vector<std::string> vectors;
  std::string target;
  std::string output;
  bool in_order = false;
};
int export_sipp(const ExportArguments& arguments);

/// The words that an operand of this name, such as "role", may be; none if they cannot be listed.
std::vector<std::string> words_for_operand(const std::string& name);

}  // namespace mayday::cli
