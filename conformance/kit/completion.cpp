#include <fmt/format.h>

#include "mayday/conformance/kit/command_tree.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

constexpr std::string_view bash_function = R"bash(
_mayday() {
  local path=mayday pending='' operands=0 current=${COMP_WORDS[COMP_CWORD]} word i
  local commands flags valued words files
  _mayday_command "$path"
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    if [[ -n $pending ]]; then
      [[ $word == = ]] || pending=''
    elif [[ " $valued " == *" $word "* ]]; then
      pending=$word
    elif [[ " $commands " == *" $word "* ]]; then
      path+=" $word"
      _mayday_command "$path"
    elif [[ $word != -?* ]]; then
      operands=$((operands + 1))
    fi
  done
  [[ -z $pending || $current != = ]] || current=''
  if [[ -z $pending && $current == -* ]]; then
    words=$flags
  elif [[ -z $pending && -n $commands ]]; then
    words=$commands
  else
    _mayday_value "$path ${pending:-$operands}"
  fi
  if [[ -n ${files:-} ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$current")
  else
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current")
  fi
}
complete -F _mayday mayday
)bash";

constexpr std::string_view fish_function = R"fish(function __mayday_at
    set -l path mayday
    for word in (commandline -opc)[2..-1]
        if contains -- "$path $word" $__mayday_commands
            set path "$path $word"
        end
    end
    test "$path" = "$argv"
end
complete -c mayday -f
)fish";

std::string sh_quoted(std::string_view text) { return "'" + replace_all(text, "'", "'\\''") + "'"; }

std::string fish_quoted(std::string_view text) {
  return "'" + replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'") + "'";
}

std::string zsh_escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) safe.append(contains(std::string_view("\\[]:"), c) ? "\\" : "").push_back(c);
  return safe;
}

std::string zsh_name(const CommandTree& command) { return "_" + replace_all(command.path, " ", "_"); }

std::string zsh_specs(const CommandOption& option) {
  const auto action = option.takes_path        ? "_files"
                      : option.choices.empty() ? " "
                                               : fmt::format("({})", fmt::join(option.choices, " "));
  const auto value = option.value.empty() ? "" : fmt::format(":{}:{}", zsh_escaped(option.value), action);
  const auto* const many = option.repeats ? "*" : "";
  if (option.flags.empty()) return " \\\n    " + sh_quoted(many + value);
  std::string text;
  for (const auto& flag : option.flags) {
    const auto* const joint = !value.empty() && flag.starts_with("--") ? "=" : "";
    text += " \\\n    " + sh_quoted(fmt::format("{}{}{}[{}]{}", many, flag, joint, zsh_escaped(option.help), value));
  }
  return text;
}

}  // namespace

std::string bash_completion(const CommandTree& root) {
  std::string commands;
  std::string values;
  for (const auto* const command : root.all()) {
    std::vector<std::string> names;
    std::vector<std::string> flags;
    std::vector<std::string> valued;
    int operand = 0;
    for (const auto& below : command->commands) names.push_back(below.name());
    for (const auto& option : command->options) {
      std::ranges::copy(option.flags, std::back_inserter(flags));
      if (option.value.empty()) continue;
      std::ranges::copy(option.flags, std::back_inserter(valued));
      auto cases = option.flags;
      for (auto& flag : cases) flag = sh_quoted(fmt::format("{} {}", command->path, flag));
      if (cases.empty())
        cases = {sh_quoted(command->path + " ") + (option.repeats ? "[0-9]*" : std::to_string(operand++))};
      if (!option.takes_path && option.choices.empty()) continue;
      values += fmt::format("    {}) {} ;;\n", fmt::join(cases, " | "),
                            option.takes_path ? "files=1" : fmt::format("words='{}'", fmt::join(option.choices, " ")));
    }
    commands += fmt::format("    {}) commands='{}' flags='{}' valued='{}' ;;\n", sh_quoted(command->path),
                            fmt::join(names, " "), fmt::join(flags, " "), fmt::join(valued, " "));
  }
  return fmt::format(
      "# Written by \"mayday completion bash\".\n_mayday_command() {{\n  case $1 in\n{}  esac\n}}\n\n"
      "# By option, or by the number of an operand.\n_mayday_value() {{\n  case $1 in\n{}  esac\n}}\n{}",
      commands, values, bash_function);
}

std::string zsh_completion(const CommandTree& root) {
  std::string text = "#compdef mayday\n# Written by \"mayday completion zsh\".\n";
  for (const auto* const command : root.all()) {
    text += fmt::format("\n{}() {{\n  local context state state_descr line\n  local -A opt_args\n  _arguments",
                        zsh_name(*command));
    for (const auto& option : command->options) text += zsh_specs(option);
    if (!command->commands.empty()) {
      text += " \\\n    '1:command:->command' '*::argument:->below' && return\n  local -a names=(\n";
      for (const auto& below : command->commands)
        text += fmt::format("    {}\n", sh_quoted(below.name() + ":" + below.help));
      text += fmt::format(
          "  )\n  case $state in\n    command) _describe command names ;;\n"
          "    below) (( $+functions[{0}_$words[1]] )) && {0}_$words[1] ;;\n  esac",
          zsh_name(*command));
    }
    text += "\n}\n";
  }
  return text + "\nif [[ $funcstack[1] == _mayday ]]; then _mayday \"$@\"; else compdef _mayday mayday; fi\n";
}

std::string fish_completion(const CommandTree& root) {
  std::string text = "# Written by \"mayday completion fish\".\nset -g __mayday_commands";
  for (const auto* const command : root.all()) text += " " + fish_quoted(command->path);
  text.append("\n").append(fish_function);
  for (const auto* const command : root.all()) {
    const auto start = fmt::format("complete -c mayday -n '__mayday_at {}'", command->path);
    for (const auto& below : command->commands)
      text += fmt::format("{} -a {} -d {}\n", start, below.name(), fish_quoted(below.help));
    for (const auto& option : command->options) {
      if (option.flags.empty() && !option.takes_path && option.choices.empty()) continue;
      text += start;
      for (const auto& flag : option.flags)
        text += flag.starts_with("--") ? " -l " + flag.substr(2) : " -s " + flag.substr(1);
      if (!option.flags.empty() && !option.value.empty()) text += option.takes_path ? " -r" : " -x";
      if (option.takes_path) text += " -F";
      if (!option.choices.empty()) text += fmt::format(" -a '{}'", fmt::join(option.choices, " "));
      text += fmt::format(" -d {}\n", fish_quoted(option.help));
    }
  }
  return text;
}

}  // namespace mayday::conformance
