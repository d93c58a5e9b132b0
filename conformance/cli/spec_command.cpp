#include "mayday/conformance/cli/spec_command.hpp"

#include <fmt/core.h>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/report/output_folder.hpp"
#include "mayday/conformance/report/site/site.hpp"
#include "mayday/conformance/support/installation.hpp"

namespace mayday::cli {

int write_specification(const std::string& folder, const std::vector<std::string>& vectors) {
  const auto suite = conformance::load_suite(conformance::shipped_vectors(), vectors);
  if (!suite) return complain(suite.error());
  const auto files = conformance::specification_site(*suite);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const auto& file : files) names.push_back(file.first);
  const auto output = conformance::OutputFolder::claim(folder, names);
  if (!output) return complain(output.error());
  for (const auto& [name, content] : files) {
    if (const auto failure = output->write(name, content)) return complain(*failure);
  }
  return print(
      fmt::format("wrote {} files; open {}\n", files.size(), (std::filesystem::path(folder) / "index.html").string()));
}

}  // namespace mayday::cli
