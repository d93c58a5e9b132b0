#include "mayday/reference/emergency/registering.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/emergency/user_priority.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/reference/sip/proxy/response_context.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;

bool is_sos(const sip::NameAddr& contact) { return contact.uri.params.has("sos"); }

std::string instance_of(const sip::NameAddr& contact) {
  return fmt::format("{} {}", lower(contact.params.value("+sip.instance")), contact.params.value("reg-id"));
}

std::vector<sip::NameAddr> addresses_in(const sip::Message& message, std::string_view name) {
  std::vector<sip::NameAddr> found;
  for (const auto value : message.values(name)) {
    if (auto address = sip::parse_name_addr(value)) found.push_back(std::move(*address));
  }
  return found;
}

// RFC 3261 10.2.1.1 and 20.19.
std::uint64_t seconds_for(const sip::NameAddr& contact, const sip::Message& message) {
  const auto text = contact.params.has("expires") ? contact.params.value("expires") : message.first("Expires");
  return to_number(text, UINT32_MAX).value_or(3600);
}

// RFC 3329 2.2, and its appendix A as TS 33.203 spells it (second-hand).
std::optional<std::uint16_t> protected_server_port(const sip::Message& request) {
  for (const auto value : request.values("Security-Client")) {
    const auto mechanism = sip::parse_token_value(value);
    if (!mechanism || !iequals(mechanism->value, "ipsec-3gpp")) continue;
    if (const auto port = to_number(mechanism->params.value("port-s"), 65535)) return static_cast<std::uint16_t>(*port);
  }
  return std::nullopt;
}

class Registering : public sip::ResponseContext {
 public:
  Registering(Node& node, std::shared_ptr<sip::ServerTransaction> transaction)
      : ResponseContext(node.stack, std::move(transaction)), node_(node) {}

  void start() {
    if (refuses()) return;
    const auto& config = node_.config;
    auto copy = sip::preprocess_route(request(), config.sip);
    const auto hop = route(copy);
    if (!hop) {
      transaction().respond(403, "no registrar is configured for this domain");
      return;
    }
    screen_from_ue(copy, config);
    Dialog none{.from_ue = request().flow, .identities = {std::string(request().envelope.to.uri.text)}};
    screen_priority(node_, copy, none);
    copy.remove("P-Preferred-Identity");
    copy.remove("Path");  // The P-CSCF is the first hop: any other entry would divert the user's calls.
    path_ = sip::own_uri(hop->flow, node_.registrations.token_for(request().flow));
    if (step(req::rfc3327_5_2::path)) copy.prepend("Path", fmt::format("<{}>", path_));
    add_charging_vector(copy, stack().random().token(), hop->flow.local);
    if (!config.esnet.empty() && std::ranges::any_of(addresses_in(copy, "Contact"), is_sos) &&
        step(req::ts24229_5_2_10_1::register_esnet)) {
      copy.append("Resource-Priority", config.esnet);
    }
    forward(std::move(copy), hop);
  }

 private:
  bool refuses() {
    for (const auto value : request().message.values("Contact")) {
      if (const auto contact = sip::parse_name_addr(value); !contact && value != "*") {
        transaction().respond(400, "Contact: " + contact.error().message);
        return true;
      }
    }
    for (const bool emergency : {false, true}) {
      if (!finds_room(emergency)) {
        reserved_ = {};
        transaction().respond(503,
                              fmt::format("the limit of {} registrations is reached", node_.config.max_registrations));
        return true;
      }
    }
    return false;
  }

  // A user has at most one binding of each kind on a flow. One on the other transport gives way only to its own
  // contact.
  bool finds_room(bool emergency) {
    auto wanted = addresses_in(request().message, "Contact");
    std::erase_if(wanted, [&](const sip::NameAddr& contact) {
      return is_sos(contact) != emergency || seconds_for(contact, request().message) == 0;
    });
    if (wanted.empty()) return true;
    auto& registrations = node_.registrations;
    const auto is_renewed = [&](const Registration* known) {
      const auto is_moved = [&](const sip::NameAddr& contact) {
        return known->instance == instance_of(contact) && sip::equivalent(known->contact, contact.uri.text);
      };
      return known->asked_as_emergency == emergency && known->is_of(request().envelope.to.uri.text) &&
             (known->flow == request().flow || std::ranges::all_of(wanted, is_moved));
    };
    for (const auto transport : {Transport::udp, Transport::tcp}) {
      auto flow = request().flow;
      flow.transport = transport;
      for (const auto* const known : registrations.on(flow)) {
        if (!is_renewed(known)) continue;
        reserved(emergency) = registrations.place_of(*known);
        return true;
      }
    }
    if (!registrations.has_room(emergency, request().flow, node_.config.max_registrations)) return false;
    reserved(emergency) = registrations.reserve(emergency, request().flow);
    return true;
  }

  // The registrar's word decides whose identity is asserted, so a UE does not get to pick one: without a configured
  // registrar, the REGISTER is routed as RFC 3261 has it, but only to a host that is configured or on this machine.
  std::optional<sip::Hop> route(sip::Message& copy) {
    const auto& config = node_.config;
    const auto* const home = home_network(request().envelope.uri.host, config);
    const auto& registrar = home != nullptr && !home->registrar.empty() ? home->registrar : config.network.registrar;
    if (!registrar.empty()) sip::set_route(copy, {fmt::format("<{}>", registrar)});
    auto hop = sip::choose_next_hop(copy, config.sip, request().flow.local);
    if (!hop) return std::nullopt;
    const auto& to = hop->flow.remote;
    const bool named = std::ranges::any_of(config.sip.hosts, [&](auto& host) { return host.second == to.ip; });
    if (registrar.empty() && (!(named || to.is_loopback()) || contains(config.sip.listen, to))) return std::nullopt;
    registrar_route_ = {registrar.empty() ? fmt::format("<{}>", sip::own_uri({hop->flow.transport, to, {}}))
                                          : fmt::format("<{}>", registrar)};
    return hop;
  }

  void before_relay(sip::Message& response) override { screen_to_ue(response); }

  void on_event(Event event, const sip::Message* response) override {
    pass_on(event, response);
    if (event == Event::success) learn(*response);
    if (event != Event::provisional && event != Event::cancel) reserved_ = {};
  }

  // The 200 lists all of the user's contacts, from other devices too; only those that this REGISTER named count.
  void learn(const sip::Message& response) {
    const auto user = request().envelope.to.uri.text;
    auto listed = addresses_in(response, "Contact");
    std::erase_if(listed, [&](const sip::NameAddr& contact) { return seconds_for(contact, response) == 0; });
    if (request().message.first("Contact") == "*") {
      // A registrar may spare some, an emergency contact above all.
      node_.registrations.remove(user, [&](const Registration& known) {
        return std::ranges::none_of(listed, [&](const sip::NameAddr& contact) {
          return is_sos(contact) == known.emergency && sip::equivalent(contact.uri.text, known.contact);
        });
      });
    }
    std::vector<std::pair<Registration, Time>> kept;
    for (const auto& asked : addresses_in(request().message, "Contact")) {
      const sip::NameAddr* granted = nullptr;
      for (const auto& contact : listed) {
        if (!sip::equivalent(asked.uri, contact.uri)) continue;
        if (granted == nullptr || is_sos(contact) == is_sos(asked)) granted = &contact;
      }
      if (granted == nullptr || seconds_for(asked, request().message) == 0) {
        node_.registrations.remove(user, [&](const Registration& known) {
          return known.asked_as_emergency == is_sos(asked) && sip::equivalent(known.contact, asked.uri.text) &&
                 (known.flow == request().flow || known.instance == instance_of(asked));
        });
      } else {
        kept.emplace_back(describe(*granted, response), std::chrono::seconds(seconds_for(*granted, response)));
        kept.back().first.asked_as_emergency = is_sos(asked);
        kept.back().first.instance = instance_of(asked);
      }
    }
    for (const auto& [registration, lifetime] : kept) {
      node_.registrations.accept(registration, lifetime, reserved(registration.asked_as_emergency),
                                 node_.config.max_registrations);
    }
  }

  [[nodiscard]] Registration describe(const sip::NameAddr& contact, const sip::Message& response) const {
    Registration registration{.flow = request().flow,
                              .protected_server_port = protected_server_port(request().message),
                              .address_of_record = std::string(request().envelope.to.uri.text),
                              .contact = std::string(contact.uri.text),
                              .emergency = is_sos(contact),
                              .registrar_route = registrar_route_,
                              .path = path_};
    for (const auto& identity : addresses_in(response, "P-Associated-URI")) {
      registration.identities.emplace_back(identity.uri.text);
    }
    if (registration.identities.empty()) registration.identities = {registration.address_of_record};
    for (const auto& entry : addresses_in(response, "Service-Route"))
      registration.service_route.push_back(entry.text());
    if (registration.service_route.empty()) registration.service_route = registrar_route_;
    return registration;
  }

  std::shared_ptr<sip::Occupancy::Place>& reserved(bool emergency) { return reserved_.at(emergency ? 1 : 0); }

  Node& node_;
  std::array<std::shared_ptr<sip::Occupancy::Place>, 2> reserved_;
  std::string path_;
  std::vector<std::string> registrar_route_;
};

}  // namespace

void handle_register(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction) {
  std::make_shared<Registering>(node, transaction)->start();
}

}  // namespace mayday::emergency
