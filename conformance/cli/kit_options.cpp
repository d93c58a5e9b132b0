#include "mayday/conformance/cli/kit_command.hpp"
#include "mayday/conformance/cli/options.hpp"
#include "mayday/conformance/kit/command_tree.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::cli {
namespace {

void add_init(CLI::App& app, int& status) {
  static InitArguments arguments;
  auto& command = *app.add_subcommand("init", "Write a commented target file for a role");
  command.add_option("role", arguments.role, "What the product is, such as pcscf")->required();
  add_text(command, "--profile", arguments.profile, "NAME",
           "How it is set up (default: the profile with most vectors)");
  add_text(command, "-o,--output", arguments.output, "FILE", "Where to (default target.json); - for standard output");
  add_text(command, "--config", arguments.config, "FILE", "Also write the profile here, as mayday serve reads it");
  command.add_flag("--force", arguments.force, "Replace files that exist");
  command.callback([&] { status = init(arguments); });
}

void add_preflight(CLI::App& app, int& status) {
  static std::string target;
  auto& command = *app.add_subcommand("preflight", "Find out whether a target can be reached, and if not, why");
  add_text(command, "target", target, "FILE", "The target file")->required();
  command.callback([&] { status = preflight(target); });
}

void add_export(CLI::App& app, int& status) {
  static ExportArguments arguments;
  auto& command = *app.add_subcommand("export", "Write vectors for another tool")
                       ->require_subcommand(1)
                       ->add_subcommand("sipp", "Write SIP vectors as SIPp scenarios, with a script that runs them");
  command.add_option("selector", arguments.selection.selectors,
                     "An area, role, clause, requirement, vector id or glob");
  command.add_option("--exclude", arguments.selection.exclusions, "Leave out what this selector matches")
      ->type_name("SELECTOR")
      ->allow_extra_args(false);
  add_text(command, "-o,--output", arguments.output, "DIR", "A new or empty folder")->required();
  add_text(command, "--target", arguments.target, "FILE", "Take the addresses, and the vectors that apply, from this");
  add_vectors(command, arguments.vectors);
  command.add_flag("--in-order", arguments.in_order,
                   "The product tries its next hops in order, as failover vectors need");
  command.callback([&] { status = export_sipp(arguments); });
}

conformance::CommandOption describe_option(const CLI::Option& option) {
  conformance::CommandOption described{
      .help = option.get_description(), .required = option.get_required(), .repeats = option.get_expected_max() > 1};
  for (const auto& name : option.get_snames()) described.flags.push_back("-" + name);
  for (const auto& name : option.get_lnames()) described.flags.push_back("--" + name);
  if (option.get_expected_max() == 0) return described;

  // CLI11 shows the choices of IsMember only here, as "TEXT:{text,json}".
  const auto type = option.get_type_name();
  described.value = type.substr(0, type.find(':'));
  if (const auto open = type.find(":{"); open != std::string::npos) {
    const auto list = type.substr(open + 2, type.find('}') - open - 2);
    for (const auto choice : split(list, ',')) described.choices.emplace_back(choice);
  } else if (described.flags.empty()) {
    described.choices = words_for_operand(option.get_name());
  }
  if (described.value == "TEXT") {
    described.value = option.get_single_name();
    for (char& c : described.value) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  described.takes_path = contains(std::array{"FILE", "DIR", "PATH", "PEM", "JSON", "CAPTURE"}, described.value);
  return described;
}

conformance::CommandTree describe_command(const CLI::App& command, const std::string& path) {
  conformance::CommandTree tree{path, command.get_description()};
  for (const auto* const option : command.get_options()) tree.options.push_back(describe_option(*option));
  for (const auto* const below : command.get_subcommands({}))
    tree.commands.push_back(describe_command(*below, path + " " + below->get_name()));
  return tree;
}

// These read the options when they run, by when every command has been added.
void add_descriptions(CLI::App& app, int& status) {
  app.add_subcommand("manual", "Print the manual page")->callback([&] {
    status = print(conformance::manual_page(describe_command(app, app.get_name())));
  });
  static std::string shell;
  auto& command = *app.add_subcommand("completion", "Print a script that completes mayday's command line");
  command.add_option("shell", shell, "The shell")->required()->check(CLI::IsMember({"bash", "zsh", "fish"}));
  command.callback([&] {
    const auto write = shell == "bash"  ? conformance::bash_completion
                       : shell == "zsh" ? conformance::zsh_completion
                                        : conformance::fish_completion;
    status = print(write(describe_command(app, app.get_name())));
  });
}

}  // namespace

void add_kit_commands(CLI::App& app, int& status) {
  add_init(app, status);
  add_preflight(app, status);
  add_export(app, status);
  add_descriptions(app, status);
}

}  // namespace mayday::cli
