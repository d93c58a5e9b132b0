#include <filesystem>

#include <fmt/format.h>

#include "mayday/conformance/checking/check_report.hpp"
#include "mayday/conformance/checking/counterexample.hpp"
#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/generate/files.hpp"
#include "mayday/conformance/generate/replay.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/statemachines/check/promela.hpp"
#include "mayday/statemachines/diagram.hpp"

namespace mayday::cli {
namespace {

using namespace conformance;
using namespace machines;
using check::Verdict;

Failure write_into(const std::string& folder, const std::string& name, std::string_view content) {
  const auto path = std::filesystem::path(folder) / name;
  std::error_code ignored;  // write_file names the cause.
  std::filesystem::create_directories(path.parent_path(), ignored);
  return write_file(path.string(), content);
}

std::pair<std::string, std::string> name_and_value(const std::string& text) {
  const auto equals = std::min(text.find('='), text.size());
  return {text.substr(0, equals), text.substr(std::min(equals + 1, text.size()))};
}

Result<check::Setup> read_setup(const CheckArguments& arguments) {
  check::Setup setup;
  for (const auto& given : arguments.readings) {
    const auto [name, value] = name_and_value(given);
    const auto choice = find_choice(name, value);
    if (!choice) return Error{"--reading: " + choice.error().message};
    setup.readings.take(*choice);
  }
  for (const auto& given : arguments.bounds) {
    const auto [name, value] = name_and_value(given);
    const auto bound = std::ranges::find(bounds(), name, &check::Bound::name);
    if (bound == bounds().end()) {
      std::string known;
      for (const auto& one : bounds()) known += fmt::format("\n  {}: {}", one.name, one.meaning);
      return Error{fmt::format("--bound: there is no bound \"{}\"; there are:{}", printable(name), known)};
    }
    const auto number = to_number(value, bound->largest).value_or(0);
    if (number == 0)
      return Error{
          fmt::format("--bound: {} is a number from 1 to {}, not \"{}\"", name, bound->largest, printable(value))};
    setup.bounds[name] = static_cast<int>(number);
  }
  return setup;
}

Result<std::vector<const ListedModel*>> choose_models(const std::vector<std::string>& selectors) {
  std::vector<const ListedModel*> chosen;
  std::vector<std::string_view> names;
  for (const auto& listed : models()) {
    if (selectors.empty() || contains(selectors, listed.name) || contains(selectors, listed.area))
      chosen.push_back(&listed);
    names.push_back(listed.name);
  }
  for (const auto& selector : selectors) {
    if (contains(names, selector) || std::ranges::count(models(), selector, &ListedModel::area) > 0) continue;
    return Error{fmt::format("there is no model or area \"{}\"; the models are: {}", printable(selector),
                             fmt::join(names, ", "))};
  }
  return chosen;
}

/// Writes the files that the options ask for, and returns a line about each.
Result<std::string> export_report(const check::Report& report, const check::Setup& setup,
                                  const CheckArguments& arguments) {
  std::string notes;
  const std::string name(report.listed->name);
  if (!arguments.promela.empty()) {
    if (!report.graph.cut_short.empty())
      return Error{"the graph of " + name + " is not complete, so it is not exported"};
    const auto promela = to_promela(name, report.graph, report.model->description());
    if (auto failure = write_into(arguments.promela, name + ".pml", promela.model)) return *failure;
    if (auto failure = write_into(arguments.promela, name + ".h", promela.header)) return *failure;
    notes += fmt::format("  wrote {}/{}.pml\n", arguments.promela, name);
  }
  for (const auto& judgement : report.judgements) {
    if (arguments.counterexamples.empty() || !judgement.counterexample) continue;
    const auto vector = counterexample_vector(report, judgement, setup.readings);
    const auto file = fmt::format("{}.{}.json", name, judgement.name);
    if (!vector) {
      notes += fmt::format("  no vector for {}: {}\n", judgement.name, vector.error().message);
    } else if (auto failure = write_into(arguments.counterexamples, file, vector_file({*vector}))) {
      return *failure;
    } else {
      notes += fmt::format("  replay: mayday run --vectors {}/{} --verbose\n", arguments.counterexamples, file);
    }
  }
  return notes;
}

}  // namespace

int check_models(const CheckArguments& arguments) {
  const auto setup = read_setup(arguments);
  if (!setup) return complain(setup.error());
  const auto chosen = choose_models(arguments.models);
  if (!chosen) return complain(chosen.error());

  const bool as_json = arguments.format == "json";
  boost::json::array reports;
  std::map<Verdict, int> counts;
  std::vector<std::string_view> relevant;
  for (const auto* const listed : *chosen) {
    const auto report = check::check(*listed, *setup, {arguments.max_states, arguments.max_memory_mib << 20U});
    for (const auto& judgement : report.judgements) ++counts[judgement.verdict];
    std::ranges::copy(report.model->description().readings, std::back_inserter(relevant));
    const auto notes = export_report(report, *setup, arguments);
    if (!notes) return complain(notes.error());
    if (as_json) {
      reports.push_back(check_json(report, *setup));
    } else if (print(check_text(report, *setup, arguments.witnesses) + *notes + "\n") != 0) {
      return could_not_run;
    }
  }
  for (const auto& given : arguments.readings) {
    const auto name = name_and_value(given).first;
    if (!contains(relevant, name)) complain({fmt::format("the reading {} makes no difference to these models", name)});
  }
  const int status = counts[Verdict::violated] + counts[Verdict::vacuous] > 0 ? failed
                     : counts[Verdict::not_decided] > 0                       ? could_not_run
                                                                              : 0;
  if (as_json) return print(pretty(boost::json::object{{"models", reports}}), status);
  return print(
      fmt::format("{} hold within these bounds, {} violated, {} vacuous, {} not decided\n", counts[Verdict::holds],
                  counts[Verdict::violated], counts[Verdict::vacuous], counts[Verdict::not_decided]),
      status);
}

int diagram(const std::string& machine, const std::string& format) {
  std::vector<std::string_view> names;
  for (const auto& [area, table] : tables()) {
    if (table->name == machine) return print(format == "mermaid" ? to_mermaid(*table) : to_graphviz(*table));
    names.push_back(table->name);
  }
  return complain(
      {fmt::format("there is no machine \"{}\"; there are: {}", printable(machine), fmt::join(names, ", "))});
}

int generate(const std::string& folder) {
  const auto files = generated_files();
  if (!files) return complain(files.error());
  for (const auto& [name, content] : *files) {
    if (const auto failure = write_into(folder, name, content)) return complain(*failure);
  }
  return 0;
}

}  // namespace mayday::cli
