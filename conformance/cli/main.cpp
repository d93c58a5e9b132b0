#include <iostream>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/cli/options.hpp"
#include "mayday/conformance/cli/supl_command.hpp"
#include "mayday/conformance/support/installation.hpp"

namespace mayday::cli {
namespace {

void add_serve(CLI::App& app, ServeArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("serve", "Run a role of the reference on real sockets");
  command.add_option("role", arguments.role, "The role, such as pcscf")->required();
  add_text(command, "--config", arguments.config, "FILE", "Its configuration")->required();
  add_text(command, "--control", arguments.control, "ADDRESS", "Take stimuli as JSON datagrams at this UDP address");
  add_now(command, arguments.now);
  command.add_flag("-v,--verbose", arguments.verbose, "Log a line for each message to standard error");
  command.callback([&] { status = serve(arguments); });
}

void add_check(CLI::App& app, CheckArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("check", "Explore the state machines exhaustively, and judge their properties");
  command.add_option("model", arguments.models, "A model or an area");
  command.add_option("--reading", arguments.readings, "Ask what another reading would do")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  command.add_option("--bound", arguments.bounds, "Change a bound, such as e-cscfs=4")
      ->type_name("NAME=N")
      ->allow_extra_args(false);
  command.add_option("--max-states", arguments.max_states, "Give a model up as not decided beyond this many states")
      ->type_name("N")
      ->check(CLI::Range(1, 2'000'000'000).description(""));
  command.add_option("--max-memory", arguments.max_memory_mib, "The same for its memory (default 2048)")
      ->type_name("MIB")
      ->check(CLI::Range(1, 1'000'000).description(""));
  add_text(command, "--counterexamples", arguments.counterexamples, "DIR",
           "Write each counterexample here as a vector");
  add_text(command, "--promela", arguments.promela, "DIR", "Write each model's graph and properties here for SPIN");
  command.add_flag("--witnesses", arguments.witnesses, "Draw the run that shows each property not to be vacuous");
  add_text_or_json(command, arguments.format);
  command.callback([&] { status = check_models(arguments); });
}

void add_assurance(CLI::App& command, AssuranceArguments& arguments, const std::string& selectors) {
  command.add_option("selector", arguments.selectors, selectors);
  add_vectors(command, arguments.vectors);
  add_text_or_json(command, arguments.format);
  command.add_flag("-v,--verbose", arguments.verbose,
                   "Show which vector catches which mutant, and a run that would catch a survivor");
}

int main(int count, char** words) {
  CLI::App app("Reference implementation and conformance suite for emergency and priority signalling", "mayday");
  app.set_version_flag("--version", "mayday " + std::string(conformance::version()));
  app.require_subcommand(0, 1);
  int status = could_not_run;

  add_run(app, status);
  ServeArguments serve_arguments;
  add_serve(app, serve_arguments, status);
  app.add_subcommand("adapter", "Put the reference behind the adapter protocol, on standard input and output")
      ->callback([&] { status = adapter(); });

  CheckArguments check_arguments;
  add_check(app, check_arguments, status);
  AssuranceArguments assurance;
  auto& tracing =
      *app.add_subcommand("trace", "Hold each requirement against the code, the vectors and the properties");
  add_assurance(tracing, assurance, "An area, role, clause, requirement, or vectors that name some");
  tracing.callback([&] { status = trace(assurance); });
  auto& mutating = *app.add_subcommand("mutate", "Find out which faulty implementations the vectors catch");
  add_assurance(mutating, assurance, "A machine, a mutant id or glob, or as for trace");
  mutating.callback([&] { status = mutate(assurance); });

  std::string machine;
  std::string format = "graphviz";
  auto& drawing = *app.add_subcommand("diagram", "Print a state machine as a diagram");
  drawing.add_option("machine", machine, "Such as unregistered or invite-client")->required();
  drawing.add_option("--format", format, "The diagram's language")->check(CLI::IsMember({"graphviz", "mermaid"}));
  drawing.callback([&] { status = diagram(machine, format); });

  std::string folder;
  auto& generating =
      *app.add_subcommand("generate", "Write the docs and vectors that are made from spec/ and the tables");
  add_text(generating, "folder", folder, "DIR", "The folder to write docs/ and vectors/ into")->required();
  generating.callback([&] { status = generate(folder); });

  std::string codec;
  std::string path;
  auto& decoding = *app.add_subcommand("decode", "Parse a message strictly and print it as JSON");
  decoding.add_option("codec", codec, "sip, sdp, identity, ulp or mikey")->required();
  decoding.add_option("file", path, "The message; - for standard input")->required();
  const auto& reencode =
      *decoding.add_flag("--reencode")->description("For ulp: encode it again, and print only that, in hexadecimal");
  decoding.callback([&] {
    status = codec == "ulp"     ? decode_ulp(path, !reencode.empty())
             : reencode.empty() ? decode(codec, path)
                                : complain({"--reencode is for ulp only"});
  });
  add_key_commands(app, status);
  add_audit(app, status);

  std::string id;
  std::vector<std::string> vectors;
  auto& explaining = *app.add_subcommand("explain", "Show a requirement, clause, vector, reading or finding");
  explaining.add_option("id", id, "Such as 24.229/5.2.10.2/3B, 5.2.10.4 or endless-failover")->required();
  add_vectors(explaining, vectors);
  explaining.callback([&] { status = explain(id, vectors); });
  add_spec(app, status);
  add_kit_commands(app, status);

  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : could_not_run;
  }
  if (app.get_subcommands().empty()) std::cerr << app.help();
  return status;
}

}  // namespace
}  // namespace mayday::cli

int main(int count, char** words) {
  try {
    return mayday::cli::main(count, words);
  } catch (const std::exception& error) {
    return mayday::cli::complain({error.what()});
  }
}
