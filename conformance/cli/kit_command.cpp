#include "mayday/conformance/cli/kit_command.hpp"

#include <set>

#include <fmt/core.h>

#include "mayday/conformance/drivers/wire_driver.hpp"
#include "mayday/conformance/kit/sipp/export.hpp"
#include "mayday/conformance/kit/starter.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/registry.hpp"

namespace mayday::cli {
namespace {

Result<conformance::Target> load_target(const std::string& path, const conformance::Suite& suite) {
  const auto json = conformance::read_json_file(path);
  if (!json) return json.error();
  return conformance::read_target(*json, suite.library);
}

/// How far the vectors of a target's role apply to it.
struct Coverage {
  std::size_t all = 0;
  std::size_t applicable = 0;
  std::map<std::string, std::size_t> skipped;      ///< By reason, of the written ones for a declared profile.
  const conformance::Scenario* example = nullptr;  ///< The first that applies, or else one for a declared profile.
};

Coverage coverage_of(const conformance::Suite& suite, const conformance::Target& target, conformance::Driver& driver) {
  Coverage coverage;
  const auto& profiles = target.declaration.profiles;
  for (const auto& vector : suite.vectors) {
    const auto* const scenario = vector.scenario();
    if (scenario == nullptr || scenario->role != target.role()) continue;
    ++coverage.all;
    if (profiles && !contains(*profiles, scenario->profile)) continue;
    const auto reason = driver.reason_to_skip(vector);
    if (coverage.example == nullptr || (!reason && coverage.applicable == 0)) coverage.example = scenario;
    if (!reason) ++coverage.applicable;
    if (reason && !vector.generated) ++coverage.skipped[*reason];
  }
  return coverage;
}

Failure check_outputs(const InitArguments& arguments) {
  namespace fs = std::filesystem;
  std::error_code error;
  const auto place = [&](const std::string& path) { return fs::weakly_canonical(fs::absolute(path, error), error); };
  if (!arguments.config.empty() && place(arguments.config) == place(arguments.output))
    return Error{"--output and --config name the same file"};
  for (const auto& path : {arguments.output, arguments.config}) {
    if (!arguments.force && path != "-" && fs::exists(fs::symlink_status(path, error)))
      return Error{fmt::format("{} exists: name another file, or replace it with --force", path)};
  }
  return {};
}

}  // namespace

int init(const InitArguments& arguments) {
  const auto suite = conformance::load_suite(conformance::shipped_vectors());
  if (!suite) return complain(suite.error());
  const auto starter = conformance::make_starter(*suite, arguments.role, arguments.profile);
  if (!starter) return complain(starter.error());
  if (const auto failure = check_outputs(arguments)) return complain(*failure);
  std::string printed;
  for (const auto& [path, text] :
       {std::pair{arguments.config, starter->configuration}, std::pair{arguments.output, starter->target}}) {
    if (path == "-") printed = text;
    if (path.empty() || path == "-") continue;
    if (const auto failure = conformance::write_file(path, text)) return complain(*failure);
  }
  if (!printed.empty()) return print(printed);
  return print(fmt::format("wrote {}{}, for the profile {}\nedit the target, and try it with \"mayday preflight\"\n",
                           arguments.output, arguments.config.empty() ? "" : " and " + arguments.config,
                           starter->profile));
}

int preflight(const std::string& target_file) {
  const auto suite = conformance::load_suite(conformance::shipped_vectors());
  if (!suite) return complain(suite.error());
  const auto target = load_target(target_file, *suite);
  if (!target) return complain(target.error());
  conformance::WireDriver driver(*target);
  const auto coverage = coverage_of(*suite, *target, driver);
  auto observations =
      coverage.example != nullptr ? driver.preflight(*coverage.example) : std::vector<conformance::Diagnosis>();
  if (coverage.applicable == 0) {
    const auto commonest =
        std::ranges::max_element(coverage.skipped, {}, [](const auto& entry) { return entry.second; });
    observations.push_back(
        {conformance::Diagnosis::Kind::fault,
         fmt::format("none of the {} vectors for {} applies", coverage.all, target->role()),
         coverage.skipped.empty() ? "name a profile of this role" : "the commonest reason: " + commonest->first});
  }
  std::string text;
  for (const auto& [kind, what, advice] : observations) {
    text += fmt::format("{:5} {}\n", std::array{"ok", "note", "FAULT"}.at(static_cast<std::size_t>(kind)), what);
    if (!advice.empty()) text += fmt::format("      {}\n", advice);
  }
  if (std::ranges::any_of(observations, &conformance::Diagnosis::is_fault)) return print(text, failed);
  return print(text + fmt::format("no fault found; {} of the {} vectors for {} apply\n", coverage.applicable,
                                  coverage.all, target->role()));
}

int export_sipp(const ExportArguments& arguments) {
  const auto suite = conformance::load_suite(conformance::shipped_vectors(), arguments.vectors);
  if (!suite) return complain(suite.error());
  const auto vectors = conformance::select(suite->vectors, arguments.selection);
  if (!vectors) return complain(vectors.error());
  conformance::sipp::ExportOptions options{.folder = arguments.output, .in_order = arguments.in_order};
  if (!arguments.target.empty()) {
    auto target = load_target(arguments.target, *suite);
    if (!target) return complain(target.error());
    options.target = std::move(*target);
  }
  const auto summary = conformance::sipp::export_vectors(*vectors, options);
  if (!summary) return complain(summary.error());
  std::string text;
  for (const auto& [reason, count] : summary->left_out) text += fmt::format("left out {}: {}\n", count, reason);
  const auto exported = summary->whole + summary->in_part;
  text += fmt::format("{} exported, {} of them with checks that SIPp cannot make; {} left out\n", exported,
                      summary->in_part, vectors->size() - exported);
  text += fmt::format("{} accounts for each, and {} runs them\n", (options.folder / "report.txt").string(),
                      (options.folder / "run.sh").string());
  return print(text, exported > 0 ? 0 : could_not_run);
}

std::vector<std::string> words_for_operand(const std::string& name) {
  std::set<std::string> words;
  if (name == "role" || name == "selector") {
    for (const auto& role : role_types()) words.emplace(role.name);
  }
  if (name == "selector") {
    for (const auto& requirement : spec::requirements()) words.emplace(requirement.area);
  }
  if (name == "codec") {
    for (const auto& codec : codecs()) words.emplace(codec.name);
  }
  return {words.begin(), words.end()};
}

}  // namespace mayday::cli
