#include "mayday/conformance/cli/options.hpp"
#include "mayday/conformance/cli/spec_command.hpp"

namespace mayday::cli {

void add_spec(CLI::App& app, int& status) {
  static std::string folder;
  static std::vector<std::string> vectors;
  auto& command = *app.add_subcommand("spec", "Write the requirements, with their code and vectors, as linked HTML");
  add_text(command, "folder", folder, "DIR", "The folder to write the pages into")->required();
  add_vectors(command, vectors);
  command.callback([&] { status = write_specification(folder, vectors); });
}

}  // namespace mayday::cli
