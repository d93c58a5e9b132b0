#include <fmt/format.h>

#include "mayday/conformance/kit/command_tree.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

constexpr std::string_view closing_sections = R"(.SH EXIT STATUS
.TP
.B 0
All held.
.TP
.B 1
Something failed, or the input is invalid.
.TP
.B 2
The command could not run, or could not judge.
.SH ENVIRONMENT
.TP
.B MAYDAY_VECTORS
A folder to read in place of the shipped vectors.
.SH FILES
These are under the prefix that the program is installed in, such as /usr.
.TP
.I share/mayday/docs
The documentation. Start with vendor\-guide.md.
.TP
.I share/mayday/vectors
The vectors, their schema, profiles and test keys.
.TP
.I share/mayday/conformance/examples
Targets, configurations and an adapter.
.SH SEE ALSO
.BR sipp (1)
)";

std::string roff(std::string_view text) {
  const auto safe = replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
  return safe.starts_with('.') || safe.starts_with('\'') ? "\\&" + safe : safe;
}

std::string usage_of(const CommandOption& option) {
  auto flags = option.flags;
  for (auto& flag : flags) flag = "\\fB" + roff(flag) + "\\fR";
  const auto value = option.value.empty() ? "" : fmt::format("\\fI{}\\fR", roff(option.value));
  return fmt::format("{}{}{}{}", fmt::join(flags, ", "), flags.empty() || value.empty() ? "" : " ", value,
                     option.repeats && flags.empty() ? "..." : "");
}

std::string synopsis_of(const CommandTree& command) {
  auto text = fmt::format("\\fB{}\\fR", roff(command.path));
  bool more = false;
  for (const auto& option : command.options) {
    if (option.required) text += " " + usage_of(option);
    if (!option.required && option.flags.empty()) text += " [" + usage_of(option) + "]";
    more = more || (!option.required && !option.flags.empty() && !contains(option.flags, "--help"));
  }
  return text + (more ? " [\\fIOPTION\\fR...]" : "") + (command.commands.empty() ? "" : " \\fICOMMAND\\fR") + "\n";
}

std::string entries_of(const CommandTree& command, bool with_help) {
  std::string text;
  for (const auto& option : command.options) {
    if (!with_help && contains(option.flags, "--help")) continue;
    text += fmt::format(".TP\n{}\n{}.\n", usage_of(option), roff(option.help));
    if (!option.choices.empty() && !option.repeats)
      text += roff(fmt::format("One of: {}.\n", fmt::join(option.choices, ", ")));
    if (option.repeats && !option.flags.empty()) text += "It may be repeated.\n";
  }
  return text;
}

}  // namespace

std::string manual_page(const CommandTree& root) {
  auto text = fmt::format(".TH MAYDAY 1 \"\" \"mayday {}\" \"User Commands\"\n.nh\n.ad l\n", version());
  text += fmt::format(".SH NAME\nmayday \\- {}\n.SH SYNOPSIS\n{}", roff(root.help), synopsis_of(root));
  text += ".SH OPTIONS\n" + entries_of(root, true) + ".SH COMMANDS\n";
  for (const auto* const command : root.all()) {
    if (command == &root) continue;
    text += fmt::format(".SS {}\n{}.PP\n{}.\n{}", roff(command->path), synopsis_of(*command), roff(command->help),
                        entries_of(*command, false));
  }
  return text.append(closing_sections);
}

}  // namespace mayday::conformance
