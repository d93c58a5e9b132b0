#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/cli/options.hpp"

namespace mayday::cli {

void add_run(CLI::App& app, int& status) {
  static RunArguments arguments;
  auto& command =
      *app.add_subcommand("run", "Run vectors against the reference, an adapter or a product on the network");
  command.add_option("selector", arguments.selection.selectors,
                     "An area, role, clause, requirement, vector id or glob");
  command.add_option("--exclude", arguments.selection.exclusions, "Leave out what this selector matches")
      ->type_name("SELECTOR")
      ->allow_extra_args(false);
  add_text(command, "--shard", arguments.selection.shard, "I/N", "Run only the I-th of N equal shares");
  add_vectors(command, arguments.vectors);
  auto* const adapter =
      add_text(command, "--adapter", arguments.adapter, "COMMAND", "Judge the program that this starts");
  command
      .add_option("--adapter-timeout", arguments.adapter_timeout, "How long an adapter may take to answer (default 5)")
      ->type_name("SECONDS")
      ->check(CLI::Range(0.01, 3600.0).description(""));
  add_text(command, "--target", arguments.target, "FILE", "Judge the product that this file describes")
      ->excludes(adapter);
  add_text(command, "--known-failures", arguments.known_failures, "FILE", "Vectors that are expected to fail");
  command.add_flag("--strict", arguments.strict, "Fail, rather than warn, on a should or on what is known second-hand");
  command.add_flag("--list", arguments.list, "Print the selected vectors and run nothing");
  command.add_option("--format", arguments.format, "The report's format")
      ->check(CLI::IsMember({"text", "json", "junit", "csv"}));
  add_text(command, "-o,--output", arguments.output, "FILE", "Write the report here, and text to the terminal");
  add_text(command, "--report", arguments.report, "DIR",
           "Write an HTML report, the results and a pcap of each failure here")
      ->excludes("--list");
  command.add_flag("-v,--verbose", arguments.verbose,
                   "Show every vector's ladder diagram, and the messages of failures");
  command.callback([&] { status = run(arguments); });
}

}  // namespace mayday::cli
