#include "mayday/conformance/mutation/trace.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/conformance/explain/sites.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/statemachines/catalogue.hpp"

namespace mayday::conformance {
namespace {

using Status = Traced::Status;

// A grammar has no rows or steps. A vector whose input decodes and whose twin is refused stands in for the mutant.
void trace_grammar(Traced& traced) {
  for (const auto* const vector : traced.vectors) {
    const auto* const codec_case = std::get_if<CodecCase>(&vector->content);
    if (codec_case == nullptr || !codec_case->broken) continue;
    traced.mutant = "the broken twin";
    traced.killer = vector;
    return;
  }
  traced.reason = "no passing vector has a broken twin";
}

void trace_procedure(Traced& traced, const Campaign& campaign) {
  const auto& requirement = *traced.requirement;
  for (const auto& mutant : campaign.mutants()) {
    if (!contains(mutant.requirements, requirement.handle)) continue;
    traced.killer = campaign.find_killer(mutant, &requirement);
    if (traced.killer == nullptr) continue;
    traced.mutant = mutant.id;
    return;
  }
  traced.reason = traced.vectors.empty() ? "no passing vector that names it reaches it"
                                         : "no vector blames it for any of its mutants";
}

}  // namespace

std::string_view name_of(Status status) {
  return std::array{"verified", "untested", "unimplemented", "excluded"}.at(static_cast<std::size_t>(status));
}

Traced trace(const spec::Requirement& requirement, const Campaign& campaign) {
  if (!requirement.excluded.empty()) return {&requirement, Status::excluded, std::string(requirement.excluded)};
  Traced traced{&requirement};
  const bool is_grammar = requirement.role == "codec";
  for (const auto& site : code_sites()) {
    if (site.requirement == requirement.handle) traced.code.push_back(fmt::format("{}:{}", site.file, site.line));
  }
  const Vector* failing = nullptr;
  for (const auto& observation : campaign.observations()) {
    if (!observation.passed && contains(observation.vector->requirements, &requirement)) failing = observation.vector;
    const bool counts = observation.passed && contains(observation.vector->requirements, &requirement);
    if (counts && (is_grammar || observation.reached(requirement.handle))) traced.vectors.push_back(observation.vector);
  }
  for (const auto& listed : machines::models()) {
    const auto model = listed.make({});
    for (const auto& property : model->description().properties) {
      if (contains(property.requirements, requirement.handle))
        traced.properties.push_back(fmt::format("{}/{}", listed.name, property.name));
    }
  }

  if (failing != nullptr) {
    traced.reason = failing->id + " names it, and does not pass";
  } else if (is_grammar) {
    trace_grammar(traced);
  } else if (traced.code.empty()) {
    traced.status = Status::unimplemented;
    traced.reason = "no row or step names it";
  } else {
    trace_procedure(traced, campaign);
  }
  if (traced.killer != nullptr && !traced.vectors.empty()) traced.status = Status::verified;
  return traced;
}

}  // namespace mayday::conformance
