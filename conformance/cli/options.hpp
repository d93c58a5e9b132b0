#pragma once

#include <optional>

#include <CLI/CLI.hpp>

// The command line. CLI11 compiles slowly, so only the files that declare options include this.
namespace mayday::cli {

/// An option that takes one text, which must not be empty.
CLI::Option* add_text(CLI::App& command, const std::string& name, std::string& value, const std::string& type,
                      const std::string& help);
void add_vectors(CLI::App& command, std::vector<std::string>& paths);
void add_now(CLI::App& command, std::optional<std::int64_t>& now);
void add_text_or_json(CLI::App& command, std::string& format);

// Each adds subcommands that own their arguments, and leave their exit status in `status`.
void add_run(CLI::App& app, int& status);
void add_spec(CLI::App& app, int& status);
void add_key_commands(CLI::App& app, int& status);
void add_kit_commands(CLI::App& app, int& status);
void add_audit(CLI::App& app, int& status);

}  // namespace mayday::cli
