#pragma once

#include <string>
#include <vector>

// The command line as plain data, and what is written from it.
namespace mayday::conformance {

struct CommandOption {
  std::vector<std::string> flags;  ///< Such as -o and --output; none for an operand.
  std::string value;               ///< The name of what it takes; empty if it takes nothing.
  std::string help;
  std::vector<std::string> choices;
  bool takes_path = false;
  bool required = false;
  bool repeats = false;
};

struct CommandTree {
  std::string path;  ///< Such as "mayday passport sign".
  std::string help;
  std::vector<CommandOption> options;
  std::vector<CommandTree> commands;

  [[nodiscard]] std::string name() const { return path.substr(path.rfind(' ') + 1); }
  /// This command and all below it, each before its own.
  [[nodiscard]] std::vector<const CommandTree*> all() const {
    std::vector<const CommandTree*> found{this};
    for (const auto& command : commands) {
      for (const auto* const below : command.all()) found.push_back(below);
    }
    return found;
  }
};

/// mayday(1), in the man macros.
std::string manual_page(const CommandTree& root);

std::string bash_completion(const CommandTree& root);
std::string zsh_completion(const CommandTree& root);
std::string fish_completion(const CommandTree& root);

}  // namespace mayday::conformance
