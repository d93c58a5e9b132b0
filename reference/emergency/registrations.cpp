#include "mayday/reference/emergency/registrations.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {

using machines::registration::Effect;
using machines::registration::Event;
using machines::registration::Fact;

std::string Registrations::token_for(const Flow& flow) const {
  return Random(fmt::format("{} {} {} {}", secret_, name_of(flow.transport), flow.local.text(), flow.remote.text()))
      .token();
}

void Registrations::accept(const Registration& registration, Time lifetime,
                           std::shared_ptr<sip::Occupancy::Place> place, std::size_t cap) {
  Binding* binding = nullptr;
  for (auto* const known : of_user(registration.address_of_record)) {
    const auto& old = known->registration;
    if (old.asked_as_emergency != registration.asked_as_emergency) continue;
    if (old.flow == registration.flow && old.emergency == registration.emergency) {
      binding = known;
    } else if (old.flow == registration.flow ||
               (old.instance == registration.instance && sip::equivalent(old.contact, registration.contact))) {
      fire(*known, Event::removed);  // The contact has changed its kind, or moved to this flow.
    }
  }
  if (binding == nullptr) {
    // Overlapping REGISTERs can each be admitted as the renewal of one binding, and yet end as two.
    for (auto* const known : of_user(registration.address_of_record)) {
      if (known->place != place) continue;
      if (has_room(registration.asked_as_emergency, registration.flow, cap)) {
        place.reset();
      } else {
        fire(*known, Event::removed);
      }
    }
    binding =
        &bindings_.emplace(std::piecewise_construct, std::tie(registration.flow), std::tie(registration, place, *this))
             ->second;
    by_user_.emplace(sip::equivalence_key(registration.address_of_record), binding);
  }
  fire(*binding, Event::accepted, &registration, lifetime);
}

void Registrations::remove(std::string_view address_of_record,
                           const std::function<bool(const Registration&)>& has_ended) {
  for (auto* const binding : of_user(address_of_record)) {
    if (has_ended(binding->registration)) fire(*binding, Event::removed);
  }
}

bool Registrations::take_notify(sip::ServerTransaction& transaction) {
  const auto& notify = transaction.request().message;
  auto* const binding = subscriber(transaction.request());
  if (binding == nullptr || !machines::step(req::ts24229_5_2_3::notify)) return false;
  auto& registration = binding->registration;
  const auto ended = notify.body().empty() ? std::vector<std::string>() : ended_identities(notify.body(), registration);
  if (!ended) {
    transaction.respond(400, ended.error().message);
    return true;
  }
  transaction.respond(200);
  binding->subscription->notified(notify);
  if (!notify.body().empty()) registration.priorities.learn(notify.body());
  const auto has_ended = [&](const std::string& identity) {
    return std::ranges::any_of(*ended, [&](const std::string& one) { return same_user(one, identity); });
  };
  if (has_ended(registration.address_of_record) || std::ranges::all_of(registration.identities, has_ended)) {
    fire(*binding, Event::removed);
  } else {
    std::erase_if(registration.identities, has_ended);
  }
  return true;
}

std::vector<const Registration*> Registrations::on(const Flow& flow) const {
  std::vector<const Registration*> found;
  auto twin = flow;
  if (!bindings_.contains(flow)) twin.transport = flow.reliable() ? Transport::udp : Transport::tcp;
  for (auto [at, end] = bindings_.equal_range(twin); at != end; ++at) {
    if (at->second.machine.state() != machines::registration::State::unbound) found.push_back(&at->second.registration);
  }
  return found;
}

std::vector<const Registration*> Registrations::with_token(std::string_view token) const {
  const auto flow = flows_by_token_.find(token);
  return flow == flows_by_token_.end() ? std::vector<const Registration*>() : on(flow->second);
}

std::shared_ptr<sip::Occupancy::Place> Registrations::place_of(const Registration& registration) const {
  for (auto [at, end] = bindings_.equal_range(registration.flow); at != end; ++at) {
    if (&at->second.registration == &registration) return at->second.place;
  }
  return nullptr;
}

std::vector<Registrations::Binding*> Registrations::of_user(std::string_view address_of_record) const {
  std::vector<Binding*> found;
  for (auto [at, end] = by_user_.equal_range(sip::equivalence_key(address_of_record)); at != end; ++at) {
    if (at->second->registration.is_of(address_of_record)) found.push_back(at->second);
  }
  return found;
}

Registrations::Binding* Registrations::subscriber(const sip::Incoming& request) const {
  const auto found = by_subscription_.find(request.envelope.call_id);
  return found != by_subscription_.end() && found->second->subscription->owns(request) ? found->second : nullptr;
}

void Registrations::fire(Binding& binding, Event event, const Registration* update, Time lifetime) {
  const auto facts = machines::Facts<Fact>().set(Fact::sos, binding.registration.emergency);
  for (const auto effect : binding.machine.fire(event, facts)) {
    switch (effect) {
      case Effect::store: {
        auto priorities = std::move(binding.registration.priorities);
        binding.registration = *update;
        binding.registration.priorities = std::move(priorities);
        binding.expiry.start(lifetime, [this, &binding] { fire(binding, Event::expired); });
        flows_by_token_.emplace(token_for(update->flow), update->flow);
        break;
      }
      case Effect::subscribe:
        if (binding.subscription) by_subscription_.erase(binding.subscription->call_id());
        binding.subscription = std::make_shared<RegSubscription>(stack_, binding.registration);
        by_subscription_[binding.subscription->call_id()] = &binding;
        binding.subscription->subscribe();
        break;
      case Effect::forget: forget(binding); return;
    }
  }
}

void Registrations::forget(Binding& binding) {
  if (binding.subscription) by_subscription_.erase(binding.subscription->call_id());
  const auto [from, to] = by_user_.equal_range(sip::equivalence_key(binding.registration.address_of_record));
  by_user_.erase(std::find_if(from, to, [&](const auto& entry) { return entry.second == &binding; }));
  const auto flow = binding.registration.flow;
  const auto [first, last] = bindings_.equal_range(flow);
  bindings_.erase(std::find_if(first, last, [&](const auto& entry) { return &entry.second == &binding; }));
  if (!bindings_.contains(flow)) flows_by_token_.erase(token_for(flow));
}

}  // namespace mayday::emergency
