#include "mayday/conformance/drivers/wire_driver.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value_from.hpp>
#include <fmt/core.h>

#include "mayday/conformance/supl/steps.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

Time longest_wait(const Scenario& scenario, const Timing& timing) {
  Time total{0};
  for (const auto& step : scenario.steps) {
    if (const auto* const wait = std::get_if<Duration>(&step.action)) total += wait->under(timing);
    if (const auto* const expect = std::get_if<Expect>(&step.action)) total += expect->extra.under(timing);
  }
  return total;
}

bool mentions(const Scenario& scenario, const std::string& name) {
  return std::ranges::any_of(scenario.steps, [&](const Step& step) {
    const auto text = json::serialize(*step.source.value()) + json::serialize(json::value_from(step.variables));
    return std::ranges::any_of(std::array{"\"" + name + "\"", "${" + name + "}", "${" + name + "."},
                               [&](const std::string& form) { return text.find(form) != std::string::npos; });
  });
}

bool uses(const Scenario& scenario, Transport transport) {
  return scenario.transport == transport || std::ranges::any_of(scenario.steps, [&](const Step& step) {
           const auto* const send = std::get_if<Send>(&step.action);
           return send != nullptr && send->transport == transport;
         });
}

template <class Kind>
bool has_step(const Scenario& scenario) {
  return std::ranges::any_of(scenario.steps,
                             [](const Step& step) { return std::holds_alternative<Kind>(step.action); });
}

}  // namespace

MaybeText WireDriver::reason_to_skip(const Vector& vector) {
  const auto* const scenario = vector.scenario();
  if (scenario == nullptr) return "a decoder cannot be asked over the network";
  if (auto reason = target_.declaration.rules_out(vector)) return reason;
  for (const auto transport : {Transport::udp, Transport::tcp}) {
    if (uses(*scenario, transport) && !contains(target_.transports, transport)) {
      return fmt::format("the target does not list the transport {}", name_of(transport));
    }
  }
  const auto& cast = target_.stage.cast;
  for (const auto* const addresses : {&scenario->cast.product, &scenario->cast.peers}) {
    for (const auto& [name, address] : *addresses) {
      if (!cast.product.contains(name) && !cast.peers.contains(name) && mentions(*scenario, name)) {
        return fmt::format("the target has no address for {}", name);
      }
    }
  }
  if (scenario->settings) return "it has settings of its own, and counts on virtual time";
  if (has_step<Undeliverable>(*scenario))
    return "it needs a transport error at a chosen moment, which a network cannot give";
  if (has_step<Signal>(*scenario) && !target_.control)
    return "it needs a stimulus, and the target has no control address";
  if (const auto wait = longest_wait(*scenario, target_.stage.timing); wait > target_.max_wait) {
    return fmt::format("it may wait {} s of real time, and the target's max_wait_s is {}",
                       std::chrono::ceil<std::chrono::seconds>(wait).count(), target_.max_wait.count() / 1000);
  }
  return std::nullopt;
}

Result<Stage> WireDriver::set_up(const Scenario& scenario) {
  auto stage = target_.stage;
  stage.transport = scenario.transport.value_or(target_.transports.front());
  stage.unique = unique_ = Random(system_entropy()).token();
  network_.reset();
  network_ = std::make_unique<Network>();
  accepted_.clear();
  for (auto& [name, address] : stage.cast.peers) {
    const auto bound = network_->listen(address, !contains(scenario.closed, name));
    if (!bound) {
      return Error{fmt::format("the peer {} {}; {}", name, bound.error().message, advice_on_binding(address))};
    }
    address = *bound;
  }
  cast_ = stage.cast;
  if (auto failure = launcher_.prepare(scenario.profile, configuration_for(target_, scenario, cast_), cast_))
    return *failure;
  return stage;
}

Result<Stage> WireDriver::begin(const Vector& /*vector*/, const Scenario& scenario) {
  auto stage = set_up(scenario);
  if (!stage) return stage;
  // Playing the vector would only wait for the same error. A stimulus or a SET's own connection could still get
  // through.
  if (!ever_heard_ && silence_ && refused_ && !has_step<Signal>(scenario) && !is_supl_role(scenario.role)) {
    if (refuses_everything(target_)) return *silence_;
    silence_.reset();
  }
  if (stage->product_is_reused && !listened_at_first_) {
    listened_at_first_ = contains(target_.transports, Transport::tcp) && launcher_.product_listens(cast_);
  }
  start_ = std::chrono::steady_clock::now();
  stage->epoch = std::chrono::floor<Time>(std::chrono::system_clock::now());
  return stage;
}

bool WireDriver::is_product(const Address& address) const {
  return std::ranges::any_of(cast_.product, [&](const auto& entry) { return entry.second == address; });
}

Failure WireDriver::send(const Bytes& bytes) {
  // An answer for a connection that the product has closed is lost, as it would be for a real peer.
  if (bytes.flow.reliable() && bytes.data.empty()) {
    network_->close(bytes.flow);
  } else if (is_product(bytes.flow.remote) || contains(accepted_, bytes.flow)) {
    network_->send(bytes);
  }
  return {};
}

Failure WireDriver::stimulate(const Signal& stimulus) {
  if (!target_.control || cast_.peers.empty()) return Error{"the target has no control address"};
  const json::object request{{"name", stimulus.name}, {"with", json::value_from(stimulus.values)}};
  network_->send({{Transport::udp, cast_.peers.begin()->second, *target_.control}, json::serialize(request)});
  return {};
}

Result<std::vector<Bytes>> WireDriver::receive(Time until) {
  std::vector<Bytes> arrived;
  do {
    for (auto& input : network_->poll(std::max(until - now(), Time(0)))) {
      if (const auto* const close = std::get_if<Close>(&input)) {
        std::erase(accepted_, close->flow);
        arrived.push_back({close->flow, ""});
      }
      auto* const bytes = std::get_if<Bytes>(&input);
      const auto is_source = [&](const auto& entry) { return entry.second.ip == bytes->flow.remote.ip; };
      if (bytes == nullptr) continue;
      if (std::ranges::none_of(cast_.product, is_source)) {
        if (bytes->data.find(unique_) == std::string::npos) continue;
        ever_heard_ = true;
        // Ignoring it would fail an expect and pass an expect_none, both wrongly.
        return Error{"a message of this vector " + from_unlisted_address(bytes->flow.remote).text()};
      }
      if (bytes->flow.reliable() && !contains(accepted_, bytes->flow)) accepted_.push_back(bytes->flow);
      ever_heard_ = true;
      arrived.push_back(std::move(*bytes));
    }
  } while (arrived.empty() && now() < until);
  return arrived;
}

Time WireDriver::now() const { return std::chrono::floor<Time>(std::chrono::steady_clock::now() - start_); }

Failure WireDriver::end() {
  if (auto failure = launcher_.finish()) return failure;
  // The silence of a product that has died would pass for obeying an expect_none, or be blamed on a requirement.
  if (listened_at_first_.value_or(false) && !launcher_.product_listens(cast_)) {
    return Error{fmt::format("the product no longer listens on TCP {}", cast_.product.at(target_.role()).text())};
  }
  if (ever_heard_ || !target_.launch.empty()) return {};
  if (!silence_) {
    // Only now, so that a product that works is sent nothing but the vectors.
    auto text = "nothing at all has come from " + cast_.product.at(target_.role()).text();
    const auto observations = probe_product(target_);
    for (const auto& observation : observations) text += ". " + observation.text();
    if (std::ranges::none_of(observations, &Diagnosis::is_fault))
      text += ". Check that the product is set up with the peers' addresses, and that it can reach them";
    refused_ = std::ranges::all_of(observations, &Diagnosis::is_fault) && refuses_everything(target_);
    silence_ = Error{text};
  }
  return silence_;
}

std::vector<Diagnosis> WireDriver::preflight(const Scenario& scenario) {
  network_.reset();
  auto observations = check_peers(target_);
  if (std::ranges::any_of(observations, &Diagnosis::is_fault)) return observations;
  if (const auto stage = set_up(scenario); !stage) {
    observations.push_back({Diagnosis::Kind::fault, stage.error().message});
    return observations;
  }
  std::ranges::move(probe_product(target_), std::back_inserter(observations));
  if (const auto failure = launcher_.finish()) observations.push_back({Diagnosis::Kind::fault, failure->message});
  return observations;
}

Result<Decoded> WireDriver::decode(const std::string& /*codec*/, const std::string& /*bytes*/) {
  return Error{"a decoder cannot be asked over the network"};
}

}  // namespace mayday::conformance
