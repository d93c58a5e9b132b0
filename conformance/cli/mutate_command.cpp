#include <array>

#include <boost/json/value_from.hpp>
#include <fmt/format.h>

#include "mayday/conformance/checking/counterexample.hpp"
#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/mutation/trace.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/conformance/support/wrap.hpp"
#include "mayday/conformance/vectors/suite.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/statemachines/check/twin.hpp"

namespace mayday::cli {
namespace {

namespace json = boost::json;
using namespace conformance;
using Fate = MutantResult::Fate;

template <class Item, class Matches>
Result<std::vector<const Item*>> choose(const std::vector<Item>& all, const std::vector<std::string>& selectors,
                                        std::string_view what, Matches is_match) {
  for (const auto& selector : selectors) {
    if (std::ranges::any_of(all, [&](const Item& item) { return is_match(item, selector); })) continue;
    return Error{fmt::format("the selector \"{}\" matches no {}", printable(selector), what)};
  }
  std::vector<const Item*> chosen;
  for (const auto& item : all) {
    if (selectors.empty() ||
        std::ranges::any_of(selectors, [&](const std::string& selector) { return is_match(item, selector); }))
      chosen.push_back(&item);
  }
  return chosen;
}

/// A selector that names no requirement itself means those of the vectors that it matches.
class RequirementSelectors {
 public:
  RequirementSelectors(const std::vector<std::string>& selectors, const std::vector<Vector>& vectors) {
    for (const auto& selector : selectors) {
      auto& chosen = chosen_[selector];
      for (const auto& requirement : spec::requirements()) {
        if (selector == requirement.area || selector == requirement.role || names(selector, requirement))
          chosen.insert(requirement.handle);
      }
      if (!chosen.empty()) continue;
      for (const auto& vector : vectors) {
        for (const auto* const requirement : matches(vector, selector) ? vector.requirements : Requirements())
          chosen.insert(requirement->handle);
      }
    }
  }

  [[nodiscard]] bool means(const std::string& selector, spec::Req requirement) const {
    return chosen_.at(selector).contains(requirement);
  }

 private:
  std::map<std::string, std::set<spec::Req>> chosen_;
};

std::string_view name_of(Fate fate) {
  return std::array{"killed", "survived", "equivalent"}.at(static_cast<std::size_t>(fate));
}

/// What makes the counts untrustworthy: they are only as good as the reference's own run and the list in spec/.
std::vector<std::string> doubts(const Campaign& campaign, const std::vector<MutantResult>& results,
                                const std::vector<std::string>& selectors) {
  std::vector<std::string> found;
  for (const auto& observation : campaign.observations()) {
    if (!observation.passed) found.push_back(fmt::format("{} does not pass without a mutant", observation.vector->id));
  }
  for (const auto& result : results) {
    if (result.killer == nullptr || result.why_equivalent.empty()) continue;
    found.push_back(fmt::format("{} is listed as equivalent, but {} kills it", result.mutant.id, result.killer->id));
  }
  for (const auto& place : campaign.unreached_steps()) {
    const auto is_its_area = [&](const std::string& selector) {
      return place.starts_with("reference/" + replace_all(selector, "-", "_") + "/");
    };
    if (selectors.empty() || std::ranges::any_of(selectors, is_its_area))
      found.push_back("no vector reaches the step at " + place);
  }
  if (!selectors.empty()) return found;
  for (const auto& listed : spec::equivalent_mutants()) {
    for (const auto pattern : listed.ids) {
      if (std::ranges::any_of(campaign.mutants(), [&](auto& mutant) { return is_listed_as(mutant, pattern); }))
        continue;
      found.push_back(fmt::format("{} is listed as equivalent, but is no mutant", pattern));
    }
  }
  return found;
}

std::string mutation_text(const std::vector<MutantResult>& results, bool verbose) {
  std::string text;
  std::map<std::string_view, std::string> by_reason;
  for (const auto& result : results) {
    if (result.fate == Fate::equivalent) by_reason[result.why_equivalent] += fmt::format("    {}\n", result.mutant.id);
    if (result.fate == Fate::killed && verbose)
      text += fmt::format("killed   {}  by {}\n", result.mutant.id, result.killer->id);
  }
  for (const auto& [why, ids] : by_reason) text += fmt::format("equivalent\n{}{}", wrap(why), ids);
  std::vector<machines::check::RowRun> tour;
  for (const auto& result : results) {
    if (result.fate != Fate::survived) continue;
    text += fmt::format("SURVIVED {}\n", result.mutant.id);
    if (!verbose || result.mutant.row == nullptr) continue;
    if (tour.empty()) tour = machines::check::tour_rows();
    const auto report = machines::check::tell_apart(result.mutant, tour);
    text += report ? "  it differs at the last input of this run of the reference\n" +
                         draw_run(*report, *report->judgements.front().counterexample, "  ")
                   : "  the models find no run in which it differs\n";
  }
  return text;
}

json::object to_json(const Traced& traced) {
  const auto& requirement = *traced.requirement;
  json::array vectors;
  for (const auto* const vector : traced.vectors) vectors.emplace_back(vector->id);
  json::object object{{"id", requirement.id},
                      {"area", requirement.area},
                      {"level", spec::name_of(requirement.level)},
                      {"basis", spec::name_of(requirement.basis)},
                      {"status", name_of(traced.status)},
                      {"code", json::value_from(traced.code)},
                      {"vectors", vectors},
                      {"properties", json::value_from(traced.properties)}};
  if (!traced.reason.empty()) object["reason"] = traced.reason;
  if (traced.killer != nullptr) object["evidence"] = {{"mutant", traced.mutant}, {"caught_by", traced.killer->id}};
  return object;
}

std::string trace_text(const Traced& traced, bool verbose) {
  auto text = fmt::format("{:14}{:44}", name_of(traced.status), traced.requirement->id);
  if (traced.killer == nullptr) return std::string(trim(text)) + "\n" + wrap(traced.reason, "    ");
  text += fmt::format(" vectors {:3}  properties {}\n", traced.vectors.size(), traced.properties.size());
  if (!verbose) return text;
  for (const auto& place : traced.code) text += fmt::format("    code      {}\n", place);
  for (const auto& property : traced.properties) text += fmt::format("    property  {}\n", property);
  return text + fmt::format("    mutant    {}, caught by {}\n", traced.mutant, traced.killer->id);
}

}  // namespace

int mutate(const AssuranceArguments& arguments) {
  const auto suite = load_suite(shipped_vectors(), arguments.vectors);
  if (!suite) return complain(suite.error());
  const Campaign campaign(suite->vectors);
  const RequirementSelectors wider(arguments.selectors, suite->vectors);
  const auto is_match = [&](const machines::Mutant& mutant, const std::string& selector) {
    // A mutant belongs to the area of its table, whatever requirements its row carries.
    const bool is_area = std::ranges::count(spec::requirements(), selector, &spec::Requirement::area) > 0;
    return matches(mutant, selector) || (!is_area && std::ranges::any_of(mutant.requirements, [&](spec::Req one) {
             return wider.means(selector, one);
           }));
  };
  const auto chosen = choose(campaign.mutants(), arguments.selectors, "mutant", is_match);
  if (!chosen) return complain(chosen.error());
  const auto results = campaign.run(*chosen);
  const auto count = [&](Fate fate) { return std::ranges::count(results, fate, &MutantResult::fate); };
  const auto problems = doubts(campaign, results, arguments.selectors);
  const int status = count(Fate::survived) > 0 || !problems.empty() ? failed : 0;

  if (arguments.format != "json") {
    auto text = mutation_text(results, arguments.verbose);
    for (const auto& problem : problems) text += fmt::format("PROBLEM  {}\n", problem);
    return print(text + fmt::format("{} killed, {} survived, {} equivalent\n", count(Fate::killed),
                                    count(Fate::survived), count(Fate::equivalent)),
                 status);
  }
  json::array mutants;
  for (const auto& result : results) {
    json::object entry{{"id", result.mutant.id}, {"area", result.mutant.area}, {"fate", name_of(result.fate)}};
    if (result.killer != nullptr) entry["killed_by"] = result.killer->id;
    if (result.fate == Fate::equivalent) entry["why"] = result.why_equivalent;
    mutants.push_back(std::move(entry));
  }
  return print(pretty(json::object{{"killed", count(Fate::killed)},
                                   {"survived", count(Fate::survived)},
                                   {"equivalent", count(Fate::equivalent)},
                                   {"problems", json::value_from(problems)},
                                   {"mutants", mutants}}),
               status);
}

int trace(const AssuranceArguments& arguments) {
  const auto suite = load_suite(shipped_vectors(), arguments.vectors);
  if (!suite) return complain(suite.error());
  const RequirementSelectors selectors(arguments.selectors, suite->vectors);
  const auto chosen =
      choose(spec::requirements(), arguments.selectors, "requirement",
             [&](auto& requirement, auto& selector) { return selectors.means(selector, requirement.handle); });
  if (!chosen) return complain(chosen.error());
  const Campaign campaign(suite->vectors);

  using Status = Traced::Status;
  std::map<Status, int> counts;
  std::string text;
  json::array entries;
  for (const auto* const requirement : *chosen) {
    const auto traced = conformance::trace(*requirement, campaign);
    ++counts[traced.status];
    text += trace_text(traced, arguments.verbose);
    entries.push_back(to_json(traced));
  }
  const int status = counts[Status::untested] + counts[Status::unimplemented] > 0 ? failed : 0;
  if (arguments.format == "json") return print(pretty(json::object{{"requirements", entries}}), status);
  return print(text + fmt::format("{} verified, {} untested, {} unimplemented, {} excluded\n", counts[Status::verified],
                                  counts[Status::untested], counts[Status::unimplemented], counts[Status::excluded]),
               status);
}

}  // namespace mayday::cli
