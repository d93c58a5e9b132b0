#include <iostream>

#include <CLI/CLI.hpp>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/cli/mikey_command.hpp"
#include "mayday/conformance/cli/passport_command.hpp"
#include "mayday/conformance/cli/supl_command.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::cli {
namespace {

// An empty value, as from an unset shell variable, must not quietly turn a run against a product into one against the
// reference.
CLI::Validator not_empty() {
  return {[](const std::string& value) { return value.empty() ? "must not be empty" : ""; }, ""};
}

CLI::Option* add_text(CLI::App& command, const std::string& name, std::string& value, const std::string& type,
                      const std::string& help) {
  return command.add_option(name, value, help)->type_name(type)->check(not_empty());
}

void add_vectors(CLI::App& command, std::vector<std::string>& paths) {
  command.add_option("--vectors", paths, "Your own vector file or folder, in place of the shipped ones")
      ->type_name("PATH")
      ->allow_extra_args(false);
}

void add_run(CLI::App& app, RunArguments& arguments, int& status) {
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
      ->check(CLI::IsMember({"text", "json", "junit"}));
  add_text(command, "-o,--output", arguments.output, "FILE", "Write the report here, and text to the terminal");
  command.add_flag("-v,--verbose", arguments.verbose,
                   "Show every vector's ladder diagram, and the messages of failures");
  command.callback([&] { status = run(arguments); });
}

void add_now(CLI::App& command, std::optional<std::int64_t>& now) {
  const auto set_now = [&now](const std::string& text) {
    const auto seconds = to_number(text, 253'402'300'799);
    if (!seconds) throw CLI::ValidationError("--now", "expected seconds since 1970, up to the year 9999");
    now = static_cast<std::int64_t>(*seconds);
  };
  command.add_option_function<std::string>("--now", set_now, "The time, in place of the clock's")
      ->type_name("UNIX_SECONDS");
}

void add_serve(CLI::App& app, ServeArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("serve", "Run a role of the reference on real sockets");
  command.add_option("role", arguments.role, "The role, such as pcscf")->required();
  add_text(command, "--config", arguments.config, "FILE", "Its configuration")->required();
  add_text(command, "--control", arguments.control, "ADDRESS", "Take stimuli as JSON datagrams at this UDP address");
  add_now(command, arguments.now);
  command.add_flag("-v,--verbose", arguments.verbose, "Log a line for each message to standard error");
  command.callback([&] { status = serve(arguments); });
}

void add_text_or_json(CLI::App& command, std::string& format) {
  command.add_option("--format", format, "The report's format")->check(CLI::IsMember({"text", "json"}));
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

void add_request(CLI::App& command, PassportArguments& arguments) {
  add_text(command, "file", arguments.file, "FILE", "The SIP request; - for standard input")->required();
  // CLI11 would read a leading zero as octal.
  add_now(command, arguments.now);
  command.add_flag("--asserted-identity", arguments.asserted_identity,
                   "Take the caller from P-Asserted-Identity, where there is one, and not from From");
}

void add_passport(CLI::App& app, PassportArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("passport", "Sign or verify the Resource-Priority of a SIP request");
  command.require_subcommand(1);
  auto& signing = *command.add_subcommand("sign", "Print the request with an rph Identity header field");
  add_request(signing, arguments);
  add_text(signing, "--key", arguments.key, "PEM", "The private key, on P-256")->required();
  add_text(signing, "--x5u", arguments.x5u, "URL", "Where verifiers find the certificate")->required();
  signing.add_option("--namespace", arguments.namespaces, "Sign only the values of this namespace")
      ->type_name("NAME")
      ->allow_extra_args(false);
  signing.callback([&] { status = passport_sign(arguments); });

  auto& verifying = *command.add_subcommand("verify", "Verify the request's rph Identity header fields");
  add_request(verifying, arguments);
  add_text(verifying, "--certificate", arguments.certificate, "PEM", "The signer's certificate, then any intermediates")
      ->required();
  add_text(verifying, "--trust", arguments.trust, "PEM", "The trust anchors")->required();
  verifying
      .add_option("--authority", arguments.authorities,
                  "What spc:CODE or sha256:HEX may assert; by default any trusted signer may assert any namespace")
      ->type_name("SIGNER=NAMESPACE,...")
      ->allow_extra_args(false);
  add_text_or_json(verifying, arguments.format);
  verifying.callback([&] { status = passport_verify(arguments); });
}

void add_gba(CLI::App& app, GbaArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("gba", "Work with the keys of the generic bootstrapping architecture");
  command.require_subcommand(1);
  auto& deriving = *command.add_subcommand("derive", "Print Ks_NAF (TS 33.220 B.3)");
  add_text(deriving, "--ks", arguments.ks, "HEX", "CK and then IK")->required();
  add_text(deriving, "--rand", arguments.rand, "HEX", "The RAND of the bootstrapping")->required();
  add_text(deriving, "--impi", arguments.impi, "TEXT", "The subscriber's private identity")->required();
  add_text(deriving, "--naf", arguments.naf, "FQDN", "The NAF, such as an E-SLP")->required();
  add_text(deriving, "--ua-id", arguments.ua_id, "HEX", "The security protocol's five octets (default 0300000001)");
  deriving.callback([&] { status = gba_derive(arguments); });
}

void add_number(CLI::App& command, const std::string& name, std::int64_t& value, std::uint64_t least,
                std::uint64_t most, const std::string& type, const std::string& help) {
  const auto set = [&value, name, least, most](const std::string& text) {
    const auto number = to_number(text, most);
    if (!number || *number < least)
      throw CLI::ValidationError(name,
                                 "expected a number from " + std::to_string(least) + " to " + std::to_string(most));
    value = static_cast<std::int64_t>(*number);
  };
  command.add_option_function<std::string>(name, set, help + " (default " + std::to_string(value) + ")")
      ->type_name(type);
}

void add_mikey(CLI::App& app, MikeyArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("mikey", "Open and seal MIKEY-SAKKE messages, and make test keys");
  command.require_subcommand(1);
  const auto add = [&](const char* name, const char* help, int (*work)(const MikeyArguments&)) -> CLI::App& {
    return *command.add_subcommand(name, help)->callback([&, work] { status = work(arguments); });
  };
  auto& opening = add("open", "Verify an I_MESSAGE and print its key; with --now, check its timestamp too", mikey_open);
  add_text(opening, "file", arguments.file, "FILE", "The message in base64; - for standard input")->required();
  add_text(opening, "--keys", arguments.keys, "JSON", "The key file")->required();
  add_now(opening, arguments.now);
  add_number(opening, "--skew", arguments.skew, 0, UINT32_MAX, "SECONDS", "How far from --now the timestamp may be");
  opening.get_option("--skew")->needs("--now");

  auto& sealing = add("seal", "Print an I_MESSAGE in base64", mikey_seal);
  add_text(sealing, "--keys", arguments.keys, "JSON", "The key file")->required();
  add_text(sealing, "--from", arguments.from, "URI", "The user who signs")->required();
  add_text(sealing, "--to", arguments.to, "URI", "The user who can open it")->required();
  add_text(sealing, "--from-kms", arguments.from_kms, "URI", "The signer's KMS, if not the file's first");
  add_text(sealing, "--to-kms", arguments.to_kms, "URI", "The receiver's KMS, if not the file's first");
  add_text(sealing, "--key", arguments.key, "HEX", "The key; by default a random one");
  add_text(sealing, "--key-id", arguments.key_id, "HEX", "Its id; by default a random PCK-ID");
  sealing.add_flag("--hide", arguments.hide, "Name the users by UID, and not by URI");
  add_now(sealing, arguments.now);

  auto& founding = add("kms", "Print a new test KMS, with its master secrets", mikey_kms);
  add_text(founding, "uri", arguments.uri, "URI", "Its name")->required();
  add_number(founding, "--period", arguments.period, 1, UINT32_MAX, "SECONDS", "The length of a key period");
  add_number(founding, "--offset", arguments.offset, 0, UINT32_MAX, "SECONDS", "The start of period 0, since 1900");

  auto& issuing = add("issue", "Print a key file with these users' keys from a test KMS", mikey_issue);
  issuing.add_option("user", arguments.users, "The users' URIs")->required();
  issuing.add_option("--kms", arguments.kms_files, "What \"mikey kms\" printed; give it again for further KMSs")
      ->type_name("JSON")
      ->allow_extra_args(false)
      ->required();
  add_number(issuing, "--periods", arguments.periods, 1, 100, "N", "For how many key periods, from the present one");
  add_now(issuing, arguments.now);

  auto& validating = add("validate", "Check that each key in a key file is the one for its user", mikey_validate);
  add_text(validating, "--keys", arguments.keys, "JSON", "The key file")->required();
}

int main(int count, char** words) {
  CLI::App app("Reference implementation and conformance suite for emergency and priority signalling", "mayday");
  app.set_version_flag("--version", "mayday " + std::string(conformance::version()));
  app.require_subcommand(0, 1);
  int status = could_not_run;

  RunArguments run_arguments;
  add_run(app, run_arguments, status);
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
  GbaArguments gba_arguments;
  add_gba(app, gba_arguments, status);

  PassportArguments passport_arguments;
  add_passport(app, passport_arguments, status);
  MikeyArguments mikey_arguments;
  add_mikey(app, mikey_arguments, status);

  std::string id;
  std::vector<std::string> vectors;
  auto& explaining = *app.add_subcommand("explain", "Show a requirement, clause, vector, reading or finding");
  explaining.add_option("id", id, "Such as 24.229/5.2.10.2/3B, 5.2.10.4 or endless-failover")->required();
  add_vectors(explaining, vectors);
  explaining.callback([&] { status = explain(id, vectors); });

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
