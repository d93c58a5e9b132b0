#include "mayday/conformance/mutation/campaign.hpp"

#include <atomic>
#include <future>
#include <thread>

#include <fmt/core.h>

#include "mayday/conformance/explain/sites.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

using machines::Mutant;
using Fate = MutantResult::Fate;

std::string_view stem_of(std::string_view file) {
  const auto name = file.substr(file.rfind('/') + 1);
  return name.substr(0, name.find('.'));
}

// An id such as "24.229/5.2.10.2/3B@initial_steps/skip". Steps of one requirement in one file are numbered from the
// second on.
void add_step_mutants(const std::set<machines::StepSite>& sites, std::vector<Mutant>& mutants) {
  std::map<std::string, int> counts;
  for (const auto& site : sites) {
    const auto& requirement = spec::requirement(site.requirement);
    const auto name = fmt::format("{}@{}", requirement.id, stem_of(site.file));
    const int count = ++counts[name];
    mutants.push_back({.kind = Mutant::Kind::skip_step,
                       .id = fmt::format("{}{}/skip", name, count > 1 ? fmt::format("#{}", count) : ""),
                       .area = requirement.area,
                       .requirements = {site.requirement},
                       .site = site});
  }
}

bool names_one_of(const Vector& vector, const std::vector<spec::Req>& requirements) {
  return std::ranges::any_of(vector.requirements, [&](auto* named) { return contains(requirements, named->handle); });
}

}  // namespace

Campaign::Campaign(const std::vector<Vector>& vectors) : mutants_(machines::row_mutants()) {
  std::set<machines::StepSite> sites;
  for (const auto& vector : vectors) {
    if (vector.generated) continue;
    const auto& observation = observations_.emplace_back(observe(vector));
    sites.insert(observation.steps.begin(), observation.steps.end());
  }
  add_step_mutants(sites, mutants_);
}

std::vector<std::string> Campaign::unreached_steps() const {
  std::vector<std::string> places;
  for (const auto& call : step_calls()) {
    // Compilers differ on which line of a call that is spread over two they report.
    const auto is_it = [&](const Mutant& mutant) {
      return mutant.site.file.ends_with(call.file) && mutant.site.line - call.line <= 1U;
    };
    if (std::ranges::none_of(mutants_, is_it)) places.push_back(fmt::format("{}:{}", call.file, call.line));
  }
  return places;
}

const Vector* Campaign::find_killer(const Mutant& mutant, const spec::Requirement* naming) const {
  // The vectors about the mutant's own requirements come first: they are the likely ones, and the telling ones.
  for (const bool own : {true, false}) {
    for (const auto& observation : observations_) {
      const auto& vector = *observation.vector;
      if (!observation.passed || !observation.meets(mutant) || names_one_of(vector, mutant.requirements) != own)
        continue;
      if (naming != nullptr && !contains(vector.requirements, naming)) continue;
      const auto outcome = play_mutant(observation, mutant);
      const auto blames = [&](const Deviation& deviation) { return contains(deviation.blamed, naming); };
      if (naming != nullptr ? std::ranges::any_of(outcome.deviations, blames) : !outcome.passed()) return &vector;
    }
  }
  return nullptr;
}

std::vector<MutantResult> Campaign::run(const std::vector<const Mutant*>& mutants) const {
  std::vector<MutantResult> results(mutants.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (auto index = next++; index < mutants.size(); index = next++) {
      auto& result = results[index] = {*mutants[index]};
      result.killer = find_killer(result.mutant);
      for (const auto& listed : spec::equivalent_mutants()) {
        const auto means_it = [&](std::string_view pattern) { return is_listed_as(result.mutant, pattern); };
        if (std::ranges::any_of(listed.ids, means_it)) result.why_equivalent = listed.why;
      }
      result.fate = result.killer != nullptr        ? Fate::killed
                    : result.why_equivalent.empty() ? Fate::survived
                                                    : Fate::equivalent;
    }
  };
  std::vector<std::future<void>> workers(std::max(1U, std::thread::hardware_concurrency()));
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
  return results;
}

bool is_listed_as(const Mutant& mutant, std::string_view pattern) {
  return glob_matches(replace_all(pattern, "[", "\\["), mutant.id);
}

bool matches(const Mutant& mutant, std::string_view selector) {
  return selector == mutant.area || is_listed_as(mutant, selector) ||
         mutant.id.starts_with(std::string(selector) + "/");
}

}  // namespace mayday::conformance
