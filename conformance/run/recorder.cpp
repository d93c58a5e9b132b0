#include "mayday/conformance/run/recorder.hpp"

#include "mayday/conformance/play/outcome.hpp"

namespace mayday::conformance {

Result<Stage> Recorder::begin(const Vector& vector, const Scenario& scenario) {
  auto stage = driver_.begin(vector, scenario);
  if (stage) traffic_.epoch = stage->epoch;
  return stage;
}

Failure Recorder::send(const Bytes& bytes) {
  traffic_.pieces.push_back({now(), bytes.flow, bytes.data});
  return driver_.send(bytes);
}

Result<std::vector<Bytes>> Recorder::receive(Time until) {
  auto arrived = driver_.receive(until);
  if (!arrived) return arrived;
  for (const auto& bytes : *arrived) traffic_.pieces.push_back({now(), seen_from_afar(bytes.flow), bytes.data});
  return arrived;
}

}  // namespace mayday::conformance
