#include "mayday/conformance/generate/files.hpp"

#include <fmt/format.h>

#include "mayday/conformance/generate/replay.hpp"
#include "mayday/conformance/support/wrap.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/statemachines/check/row_tour.hpp"
#include "mayday/statemachines/diagram.hpp"

namespace mayday::conformance {
namespace {

constexpr std::size_t page_width = 128;

std::string findings_page() {
  std::string text = "# Findings\n\n<!-- Generated from spec/ by ./dev generate. -->\n\n" +
                     wrap(
                         "Defects in the texts that mayday implements. Clauses are paraphrased, and the proposed "
                         "wording is ours. Where a finding has a "
                         "reading, the reference can be configured either way. A `mayday check` command prints the "
                         "shortest run that shows the defect; a "
                         "`mayday run` command shows the reference meeting it.",
                         "", page_width) +
                     "\n| Finding | Clauses |\n|---|---|\n";
  std::string sections;
  for (const auto& finding : spec::findings()) {
    std::vector<std::string> clauses;
    clauses.reserve(finding.clauses.size());
    for (const auto clause : finding.clauses) clauses.push_back(spec::cite_clause(clause));
    text += fmt::format("| [{}](#{}) | {} |\n", finding.title, finding.id, fmt::join(clauses, ", "));
    sections += fmt::format("\n## {}\n\n**{}.** {}.\n\n{}\n{}", finding.id, finding.title, fmt::join(clauses, ", "),
                            wrap(finding.evidence, "", page_width),
                            wrap(fmt::format("**Proposal.** {}", finding.proposal), "", page_width));
    if (const auto* const reading = spec::find_reading(finding.reading)) {
      sections += fmt::format("\nThe reading is `{}`; its default is `{}`.\n", reading->name,
                              spec::Readings().value_of(*reading));
    }
    sections += fmt::format("\n```sh\n{}\n```\n", finding.reproduce);
  }
  return text + sections;
}

std::string machines_page() {
  std::string text =
      "# The state machines\n\n<!-- Generated from the tables by ./dev generate. -->\n\n" +
      wrap(
          "Each line on an arrow is `events [guard] / effects`; `!` negates a fact. `mayday diagram NAME` prints one "
          "machine for Graphviz or Mermaid.",
          "", page_width);
  for (const auto& [area, table] : machines::tables()) {
    std::vector<std::string> clauses;
    for (const auto& row : table->rows) {
      for (const auto requirement : row.requirements) {
        auto clause = spec::cite_clause(spec::requirement(requirement).clause());
        if (!contains(clauses, clause)) clauses.push_back(std::move(clause));
      }
    }
    text +=
        fmt::format("\n## {}\n\n{}\n```mermaid\n{}```\n", table->name,
                    wrap(fmt::format("{}.", fmt::join(clauses, ", ")), "", page_width), machines::to_mermaid(*table));
  }
  return text;
}

/// "registered/forwarded+error[!dialled]" becomes "registered/forwarded.error.not-dialled".
std::string as_id(std::string_view row_id) {
  auto id = replace_all(replace_all(replace_all(row_id, "!", "not-"), "]", ""), "_", "-");
  std::ranges::replace_if(id, [](char c) { return c == '+' || c == '[' || c == ','; }, '.');
  return id;
}

}  // namespace

Result<std::map<std::string, std::string>> generated_files() {
  std::map<std::string, std::vector<boost::json::object>> by_file;
  for (const auto& [listed, row, model_entry, readings, model, run] : machines::check::tour_rows()) {
    const auto row_id = listed.table->row_id(*row);
    auto vector =
        to_vector(run, {fmt::format("{}/generated/{}", listed.area, as_id(row_id)),
                        fmt::format("A run of the model {} that takes the row {}.", model_entry->name, row_id),
                        row->requirements, readings, model_entry, listed.table, row});
    if (!vector) return vector.error();
    by_file[fmt::format("vectors/{}/generated/{}.json", replace_all(listed.area, "-", "_"), listed.table->name)]
        .push_back(std::move(*vector));
  }
  std::map<std::string, std::string> files{{"docs/findings.md", findings_page()},
                                           {"docs/machines.md", machines_page()}};
  for (const auto& [path, vectors] : by_file) files[path] = vector_file(vectors);
  return files;
}

}  // namespace mayday::conformance
