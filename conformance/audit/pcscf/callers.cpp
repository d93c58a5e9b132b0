#include "mayday/conformance/audit/pcscf/callers.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::audit {
namespace {

constexpr std::size_t max_of_a_kind = 8;

// The same addresses and ports over either transport stand for one security association.
std::string flow_of(const Seen& request) { return request.from.text() + " " + request.to.text(); }

std::string host_key(const Seen& request, bool over_udp) { return request.from.ip + (over_udp ? " udp" : " tcp"); }

std::string user_key(std::string_view user) {
  const auto uri = sip::parse_uri(user);
  return uri ? lower(sip::unescape(uri->user)) + "@" + lower(uri->host) : "";
}

Texts texts_of(const Uris& uris) {
  Texts texts;
  for (const auto& uri : uris) texts.emplace_back(uri.text);
  return texts;
}

std::vector<sip::NameAddr> contacts_in(const Seen& seen) {
  std::vector<sip::NameAddr> contacts;
  for (const auto value : seen.message.values("Contact")) {
    if (auto contact = sip::parse_name_addr(value)) contacts.push_back(std::move(*contact));
  }
  return contacts;
}

// RFC 3261 10.2.1.1.
std::chrono::seconds lifetime_of(const sip::NameAddr& contact, const Seen& seen) {
  const auto text = contact.params.has("expires") ? contact.params.value("expires") : seen.message.first("Expires");
  return std::chrono::seconds(to_number(text, UINT32_MAX).value_or(3600));
}

Binding describe_binding(const Exchange& exchange, const sip::NameAddr& contact, const Seen& success) {
  const auto& request = *exchange.request;
  Binding binding{flow_of(request), std::string(request.envelope.to.uri.text), std::string(contact.uri.text),
                  contact.uri.params.has("sos")};
  binding.granted = success.at;
  binding.expires = success.at + lifetime_of(contact, success);
  binding.identities = texts_of(uris_in(success, "P-Associated-URI"));
  if (binding.identities.empty()) binding.identities = {binding.user};
  binding.service_route = texts_of(uris_in(success, "Service-Route"));
  if (const auto path = uris_in(exchange.forwarded() != nullptr ? *exchange.forwarded() : success, "Path");
      !path.empty()) {
    binding.path = path.front().text;
  }
  for (const auto value : request.message.values("Security-Client")) {
    const auto mechanism = sip::parse_token_value(value);
    const auto port = mechanism && iequals(mechanism->value, "ipsec-3gpp")
                          ? to_number(mechanism->params.value("port-s"), 65535)
                          : std::nullopt;
    if (port && !binding.protected_port) binding.protected_port = static_cast<std::uint16_t>(*port);
  }
  binding.unsure = success.flaw.has_value();
  return binding;
}

void end_events(RegEvents& events, const Seen& cause) {
  if (events.ended) return;
  events.ended = cause.order;
}

}  // namespace

void Callers::observe(Exchange& exchange, const SeenPtr& seen, const Subject& subject, Micros now) {
  by_flow_.sweep(now);
  flows_of_user_.sweep(now);
  by_subscription_.sweep(now);
  paths_.sweep(now);
  flow_of_host_.sweep(now);
  if (seen == exchange.request) {
    exchange.context = sender_of(*seen, subject);
    if (exchange.is("NOTIFY")) take_notify(exchange);
  } else if (exchange.request && exchange.is("REGISTER") && seen->method() == "REGISTER" && seen->status() / 100 == 2) {
    if (exchange.final() == nullptr || (exchange.final() == seen.get() && exchange.source_of(*seen) == nullptr)) {
      take_grant(exchange, *seen, now);
    }
  } else if (!exchange.request && exchange.is("REGISTER") && seen->message.is_request()) {
    // Its arrival is not in the capture, and so neither is the flow that it is for.
    change_user(seen->envelope.to.uri.text, [](Binding& known) {
      known.unsure = true;
      known.withdrawn = false;
    });
  } else if (!exchange.request && exchange.is("SUBSCRIBE") && token_in(exchange.first(), "Event") == "reg") {
    if (seen->message.is_request() && !exchange.in_dialog()) take_subscribe(seen, now);
    auto* const known = seen->status() >= 200 ? by_subscription_.find(seen->envelope.call_id) : nullptr;
    if (known == nullptr) return;
    const auto seconds = to_number(seen->message.first("Expires"), UINT32_MAX);
    if (seen->status() >= 300 || seconds == 0U) end_events(*known->second, *seen);
    if (seconds) known->second->expires = seen->at + std::chrono::seconds(*seconds);
  }
}

Sender Callers::sender_of(const Seen& request, const Subject& subject) {
  const auto* const bindings = by_flow_.find(flow_of(request));
  if (bindings == nullptr) {
    const auto route = uris_in(request, "Route");
    const bool by_path = !route.empty() && paths_.find(route.front().text) != nullptr && route.size() == 1 &&
                         request.envelope.uri.is_sip() && !sip::number_of(request.envelope.uri);
    if (by_path || subject.is_from_element(request)) return {Sender::State::network};
    return {forgotten_ || may_use_another_flow(request) ? Sender::State::unsure : Sender::State::unseen};
  }
  Sender sender{Sender::State::ended};
  for (const auto& binding : *bindings) {
    if (request.at > binding->expires + 2 * reaction) continue;
    const bool sure =
        !binding->unsure && request.at < binding->expires - reaction && sender.state == Sender::State::ended;
    sender = sure ? Sender{Sender::State::registered, binding} : Sender{Sender::State::unsure};
  }
  if (sender.state != Sender::State::ended) return sender;
  const auto is_unsure = [](const auto& binding) { return binding->unsure && !binding->withdrawn; };
  if (std::ranges::any_of(*bindings, is_unsure) || may_use_another_flow(request)) return {Sender::State::unsure};
  return subject.complete || std::ranges::all_of(*bindings, &Binding::withdrawn) ? sender : Sender{};
}

// The source port of a connection says nothing of who opened it.
bool Callers::may_use_another_flow(const Seen& request) const {
  const auto is_another = [&](bool over_udp) {
    const auto* const flow = flow_of_host_.find(host_key(request, over_udp));
    return flow != nullptr && *flow != flow_of(request);
  };
  return is_another(false) || (!request.over_udp() && is_another(true));
}

// The 200 lists all of the user's contacts; only those that this REGISTER named count.
void Callers::take_grant(Exchange& exchange, const Seen& success, Micros now) {
  const auto& request = *exchange.request;
  const auto listed = contacts_in(success);
  const auto asked = contacts_in(request);
  const auto flow = flow_of(request);
  if (asked.size() != 1) {
    if (!request.message.has("Contact")) return;
    change_user(request.envelope.to.uri.text, [&](Binding& known) {
      known.unsure = true;
      end_events(*known.events, success);
    });
  }
  for (const auto& wish : asked) {
    const bool wants_sos = wish.uri.params.has("sos");
    const sip::NameAddr* granted = nullptr;
    for (const auto& contact : listed) {
      if (!sip::equivalent(wish.uri, contact.uri) || lifetime_of(contact, success).count() == 0) continue;
      if (granted == nullptr || contact.uri.params.has("sos") == wants_sos) granted = &contact;
    }
    const bool leaves = lifetime_of(wish, request).count() == 0;
    change_user(request.envelope.to.uri.text, [&](Binding& known) {
      if (known.asked_as_emergency != wants_sos || (known.flow == flow && granted != nullptr && !leaves)) return;
      const bool same_contact = sip::equivalent(known.contact, wish.uri.text);
      if (same_contact) known.withdrawn = leaves && (known.withdrawn || known.flow == flow);
      if (same_contact && known.flow == flow && leaves) known.expires = success.at - 3 * reaction;
      if (same_contact || known.flow == flow) known.unsure = true;
      if (known.unsure) end_events(*known.events, success);
    });
    if (leaves) continue;
    // A P-CSCF that rewrites Contact gets another back, which the capture cannot tie to this one.
    auto binding = describe_binding(exchange, granted != nullptr ? *granted : wish, success);
    binding.unsure = binding.unsure || granted == nullptr;
    binding.asked_as_emergency = wants_sos;
    bind(exchange, std::move(binding), now);
  }
}

void Callers::bind(Exchange& exchange, Binding binding, Micros now) {
  auto& bindings = by_flow_.touch(binding.flow, now);
  binding.events = std::make_shared<RegEvents>();
  std::erase_if(bindings, [&](const std::shared_ptr<const Binding>& known) {
    if (known->expires + reaction < binding.granted) return true;
    if (known->asked_as_emergency != binding.asked_as_emergency || !sip::equivalent(known->user, binding.user))
      return false;
    binding.renewed = true;
    if (known->emergency == binding.emergency && !known->unsure) {
      binding.events = known->events;
      binding.priorities = known->priorities;
      binding.priorities_known = known->priorities_known;
    } else {
      end_events(*known->events, *exchange.request);
    }
    return true;
  });
  if (bindings.size() == max_of_a_kind) {
    bindings.erase(bindings.begin());
    binding.unsure = true;
  }
  const auto& kept = bindings.emplace_back(std::make_shared<const Binding>(std::move(binding)));
  std::any_cast<Sender&>(exchange.context).granted = kept;
  store(kept->flow);
  flow_of_host_.touch(host_key(*exchange.request, exchange.request->over_udp()), now) = kept->flow;
  if (!kept->path.empty()) paths_.touch(kept->path, now);
  for (const auto& user : {kept->user, kept->identities.front()}) {
    auto& flows = flows_of_user_.touch(user_key(user), now);
    std::erase(flows, kept->flow);
    if (flows.size() == max_of_a_kind) flows.erase(flows.begin());
    flows.push_back(kept->flow);
    flows_of_user_.weigh(user_key(user), 128 * flows.size());
  }
}

// It belongs to an ordinary registration that has none yet, if there is one.
void Callers::take_subscribe(const SeenPtr& subscribe, Micros now) {
  std::shared_ptr<RegEvents> events;
  int best = 0;
  change_user(subscribe->message.uri(), [&](Binding& known) {
    const bool recent = subscribe->at - known.granted < 5 * reaction;
    const bool lacks_one = !known.events->subscribe || known.events->ended;
    const int fit = known.emergency ? (recent && !known.unsure ? 1 : 0) : 2 + (lacks_one ? 2 : 0) + (recent ? 1 : 0);
    if (fit == 0 || fit < best || subscribe->at > known.expires) return;
    best = fit;
    events = known.events;
  });
  if (!events) return;
  *events = {subscribe};
  by_subscription_.touch(subscribe->envelope.call_id, now) = {std::string(subscribe->message.uri()), events};
  by_subscription_.weigh(subscribe->envelope.call_id, subscribe->weight());
}

void Callers::take_notify(Exchange& exchange) {
  const auto& notify = *exchange.request;
  const auto* const known = by_subscription_.find(notify.envelope.call_id);
  if (known == nullptr || !iequals(known->second->subscribe->envelope.from_tag(), notify.envelope.to_tag())) return;
  const auto body = notify.message.body();
  change_user(known->first, [&](Binding& binding) {
    if (binding.events != known->second) return;
    exchange.context = Sender{Sender::State::network, nullptr, std::make_shared<const Binding>(binding)};
    binding.priorities.learn(body);
    const auto says = [&](std::string_view word) { return body.find(word) != std::string_view::npos; };
    binding.priorities_known = binding.priorities_known || says("\"full\"") || says("'full'");
    binding.unsure = binding.unsure || says("terminated");
    if (binding.unsure || token_in(notify, "Subscription-State") == "terminated") end_events(*binding.events, notify);
  });
  const auto state = sip::parse_token_value(notify.message.first("Subscription-State"));
  if (const auto seconds = state ? to_number(state->params.value("expires"), UINT32_MAX) : std::nullopt) {
    known->second->expires = notify.at + std::chrono::seconds(*seconds);
  }
}

void Callers::change_user(std::string_view user, const Change& change) {
  const auto* const flows = flows_of_user_.find(user_key(user));
  if (flows == nullptr) return;
  for (const auto& flow : *flows) {
    auto* const bindings = by_flow_.find(flow);
    if (bindings == nullptr) continue;
    for (auto& known : *bindings) {
      if (!sip::equivalent(known->user, user) && !sip::equivalent(known->identities.front(), user)) continue;
      auto copy = *known;
      change(copy);
      known = std::make_shared<const Binding>(std::move(copy));
    }
  }
}

void Callers::store(const std::string& flow) {
  std::size_t weight = 0;
  for (const auto& binding : *by_flow_.find(flow)) {
    weight += sizeof(Binding) + 4096 + binding->user.size() + binding->contact.size() + binding->path.size();
    for (const auto* const texts : {&binding->identities, &binding->service_route}) {
      for (const auto& text : *texts) weight += sizeof(std::string) + text.size();
    }
  }
  by_flow_.weigh(flow, weight);
}

}  // namespace mayday::audit
