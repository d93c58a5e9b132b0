#include "mayday/conformance/cli/audit_command.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "mayday/conformance/audit/audit.hpp"
#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/support/files.hpp"

namespace mayday::cli {
namespace {

Result<audit::Auditor> auditor_for(const AuditArguments& arguments) {
  audit::Options options{
      .role = arguments.role, .node = arguments.node, .strict = arguments.strict, .complete = arguments.complete};
  if (arguments.now) options.now = std::chrono::sys_seconds(std::chrono::seconds(*arguments.now));
  if (arguments.config == "-" && arguments.capture == "-") {
    return Error{"the capture and the configuration cannot both be standard input"};
  }
  if (!arguments.config.empty()) {
    const auto config = conformance::read_json_file(arguments.config);
    if (!config) return config.error();
    options.config = *config;
    options.read_file = conformance::reader_beside(arguments.config);
  }
  return audit::Auditor::make(options);
}

Failure open_capture(const AuditArguments& arguments, std::ifstream& file) {
  std::error_code unused;
  for (const auto& input : {arguments.capture, arguments.config}) {
    if (std::filesystem::equivalent(input, arguments.output, unused)) {
      return Error{arguments.output + ": the report would overwrite an input"};
    }
  }
  if (arguments.capture == "-") return {};
  if (std::filesystem::is_directory(arguments.capture, unused)) return Error{arguments.capture + ": it is a folder"};
  file.open(arguments.capture, std::ios::binary);
  return file ? Failure() : Error{arguments.capture + ": " + std::strerror(errno)};
}

}  // namespace

int audit_capture(const AuditArguments& arguments) {
  const auto auditor = auditor_for(arguments);
  if (!auditor) return complain(auditor.error());
  std::ifstream file;
  if (auto failure = open_capture(arguments, file)) return complain(*failure);
  const auto report = auditor->audit(arguments.capture == "-" ? std::cin : file);

  const auto text = audit::text_report(report, arguments.verbose);
  const auto document = arguments.format == "json" ? audit::json_report(report) : text;
  const bool to_file = !arguments.output.empty() && arguments.output != "-";
  const auto status = print(to_file ? text : document, report.exit_status());
  for (const auto& reason : report.incomplete) complain({conformance::display_name(arguments.capture) + ": " + reason});
  if (auto failure = to_file ? conformance::write_file(arguments.output, document) : Failure())
    return complain(*failure);
  return status;
}

}  // namespace mayday::cli
