#include "mayday/conformance/cli/audit_command.hpp"
#include "mayday/conformance/cli/options.hpp"

namespace mayday::cli {

void add_audit(CLI::App& app, int& status) {
  static AuditArguments arguments;
  auto& command = *app.add_subcommand("audit", "Judge what a P-CSCF, IBCF or verifier did in a capture");
  add_text(command, "capture", arguments.capture, "FILE", "A pcap or pcapng file; - for standard input")->required();
  add_text(command, "--config", arguments.config, "FILE",
           "The node's configuration, as for serve; without it, the messages alone are checked");
  command.add_option("--role", arguments.role, "The node's role (default: told from the configuration)")
      ->check(CLI::IsMember({"pcscf", "ibcf", "verifier"}));
  command.add_option("--node", arguments.node, "The node's IP address, with or without a port, in place of listen")
      ->type_name("ADDRESS")
      ->allow_extra_args(false);
  command.add_flag("--complete", arguments.complete, "The capture has every packet of the node since it started");
  command.add_flag("--strict", arguments.strict, "Fail, rather than warn, on a should or on what is known second-hand");
  add_now(command, arguments.now);
  command.get_option("--now")->description("The node's clock at the first frame, if it differs from the capture's");
  add_text_or_json(command, arguments.format);
  add_text(command, "-o,--output", arguments.output, "FILE", "Write the report here, and text to the terminal");
  command.add_flag("-v,--verbose", arguments.verbose, "List more violations, and all that was not observed");
  command.callback([&] { status = audit_capture(arguments); });
}

}  // namespace mayday::cli
