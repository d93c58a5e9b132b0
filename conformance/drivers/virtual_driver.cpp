#include "mayday/conformance/drivers/virtual_driver.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

constexpr std::size_t max_inputs = 2000;

Flow reversed(const Flow& flow) { return {flow.transport, flow.remote, flow.local}; }

}  // namespace

MaybeText VirtualDriver::reason_to_skip(const Vector& vector) {
  return declaration_ ? declaration_->rules_out(vector) : std::nullopt;
}

Result<Stage> VirtualDriver::begin(const Vector& vector, const Scenario& scenario) {
  if (!declaration_) return declaration_.error();
  Stage stage{.cast = scenario.cast,
              .transport = scenario.transport.value_or(Transport::udp),
              .unique = Random(vector.id).token()};
  stage.timing.read_timers(scenario.configuration);
  accepting_.clear();
  for (const auto& [name, address] : scenario.cast.peers) {
    if (!contains(scenario.closed, name)) accepting_.push_back(address);
  }
  connections_.clear();
  arrived_.clear();
  now_ = Time(0);
  inputs_ = 0;
  const Product::Reset request{scenario.role, scenario.profile, declaration_->configuration_for(scenario),
                               stage.unique};
  if (auto failure = take(product_->reset(request))) return *failure;
  return stage;
}

Failure VirtualDriver::send(const Bytes& bytes) {
  const auto flow = reversed(bytes.flow);
  if (flow.reliable() && bytes.data.empty()) {
    std::erase(connections_, flow);
    return give(Close{flow});
  }
  if (flow.reliable() && !contains(connections_, flow)) connections_.push_back(flow);
  return give(Bytes{flow, bytes.data});
}

Failure VirtualDriver::bounce(const Bytes& bytes) { return give(Unreachable{reversed(bytes.flow), bytes.data}); }

Result<std::vector<Bytes>> VirtualDriver::receive(Time until) {
  while (arrived_.empty() && deadline_ && *deadline_ <= until) {
    now_ = std::max(now_, *deadline_);
    if (auto failure = give(Tick{})) return *failure;
  }
  if (arrived_.empty()) now_ = std::max(now_, until);
  return std::exchange(arrived_, {});
}

Result<Decoded> VirtualDriver::decode(const std::string& codec, const std::string& bytes) {
  if (!declaration_) return declaration_.error();
  return product_->decode(codec, bytes);
}

Failure VirtualDriver::give(const Input& input) {
  if (++inputs_ > max_inputs) {
    return Error{fmt::format("the product does not come to rest: it has had {} inputs and timer expiries", max_inputs)};
  }
  return take(product_->handle(now_, input));
}

Failure VirtualDriver::take(Result<Product::Reaction> reaction) {
  if (!reaction) return reaction.error();
  deadline_ = reaction->deadline;
  std::vector<Input> consequences;
  for (auto& output : reaction->outputs) {
    if (const auto* const close = std::get_if<Close>(&output)) {
      std::erase(connections_, close->flow);
      consequences.emplace_back(*close);
      arrived_.push_back({reversed(close->flow), ""});
    } else if (auto* const bytes = std::get_if<Bytes>(&output)) {
      const auto& flow = bytes->flow;
      if (flow.reliable() && !contains(connections_, flow) && !contains(accepting_, flow.remote)) {
        consequences.emplace_back(Unreachable{flow, std::move(bytes->data)});
      } else {
        arrived_.push_back({reversed(flow), std::move(bytes->data)});
      }
    }
  }
  for (const auto& input : consequences) {
    if (auto failure = give(input)) return failure;
  }
  return {};
}

}  // namespace mayday::conformance
