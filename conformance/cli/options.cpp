#include "mayday/conformance/cli/options.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::cli {
namespace {

// An empty value, as from an unset shell variable, must not quietly turn a run against a product into one against the
// reference.
CLI::Validator not_empty() {
  return {[](const std::string& value) { return value.empty() ? "must not be empty" : ""; }, ""};
}

}  // namespace

CLI::Option* add_text(CLI::App& command, const std::string& name, std::string& value, const std::string& type,
                      const std::string& help) {
  return command.add_option(name, value, help)->type_name(type)->check(not_empty());
}

void add_vectors(CLI::App& command, std::vector<std::string>& paths) {
  command.add_option("--vectors", paths, "Your own vector file or folder, in place of the shipped ones")
      ->type_name("PATH")
      ->allow_extra_args(false);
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

void add_text_or_json(CLI::App& command, std::string& format) {
  command.add_option("--format", format, "The report's format")->check(CLI::IsMember({"text", "json"}));
}

}  // namespace mayday::cli
