#include "mayday/reference/emergency/terminating.hpp"

#include <algorithm>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/dialog_starter.hpp"
#include "mayday/reference/emergency/identity.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/emergency/user_priority.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

class Terminating : public DialogStarter {
 public:
  Terminating(Node& node, std::shared_ptr<sip::ServerTransaction> transaction, Registration registration)
      : DialogStarter(node, std::move(transaction), Direction::to_ue), registration_(std::move(registration)) {}

  void start() {
    if (refuses_for_capacity()) return;
    auto copy = sip::preprocess_route(request(), stack().settings());
    screen_to_ue(copy);
    Dialog dialog{.caller = registration_.emergency ? Caller::emergency_registered : Caller::registered,
                  .user = registration_.address_of_record,
                  .from_ue = registration_.flow,
                  .to_ue = registration_.flow_to_ue(),
                  .by_flow = true,
                  .identities = registration_.identities};
    if (const auto& scheme = node().config.priority)
      dialog.priority.emplace(*scheme, priority::understood(copy, *scheme));
    const auto hop = hop_to_ue(node(), copy, dialog.to_ue, true);
    start_branch(std::move(copy), hop, true, dialog);
  }

 private:
  void on_event(Event event, const sip::Message* response) override {
    pass_on(event, response);
    if (event != Event::provisional && event != Event::cancel) drop_early_dialogs();
  }

  void before_relay(sip::Message& response) override {
    note_response(response);
    const auto sender = identify_sender(response, registration_, node().config);
    screen_from_ue(response, node().config);
    auto dialog = model();
    screen_priority(node(), response, dialog);
    response.remove("P-Preferred-Identity");
    if (response.status() >= 300) return;
    for (const auto& identity : sender.identities) response.append("P-Asserted-Identity", identity);
  }

  Registration registration_;
};

// The UE knows its own Path URI too. Where it shares an IP address with the network, as in a lab, the port tells them
// apart, except on a connection.
bool is_from_network(const Flow& flow, const Registration& registration, const Config& config) {
  const bool ip_tells = flow.remote.ip != registration.flow.remote.ip || flow.reliable();
  return contains(config.trusted_hosts, flow.remote.ip) ||
         std::ranges::any_of(
             network_addresses(config, {&registration.service_route, &registration.registrar_route}),
             [&](const Address& known) { return ip_tells ? known.ip == flow.remote.ip : known == flow.remote; });
}

}  // namespace

const Registration* addressee(const Node& node, const sip::Incoming& request) {
  const auto route = sip::parse_name_addr(request.message.first("Route"));
  if (!route || !node.config.sip.is_own(route->uri.host, route->uri.port)) return nullptr;
  const auto candidates = node.registrations.with_token(route->uri.user);
  if (candidates.empty() || !is_from_network(request.flow, *candidates.front(), node.config) ||
      !machines::step(req::rfc3327_5_2::path))
    return nullptr;
  const auto exact = std::ranges::find_if(
      candidates, [&](const Registration* one) { return sip::equivalent(one->contact, request.message.uri()); });
  return exact != candidates.end() ? *exact : candidates.front();
}

void handle_terminating(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction,
                        const Registration& registration) {
  std::make_shared<Terminating>(node, transaction, registration)->start();
}

sip::Hop hop_to_ue(Node& node, sip::Message& request, const Flow& flow, bool by_flow) {
  if (flow.reliable() ? node.stack.transport().is_open(flow) : by_flow) return {flow};
  // The UE wrote the Request-URI, so it is followed only to the UE's own address.
  const auto hop = sip::choose_next_hop(request, node.config.sip, flow.local);
  return hop && hop->flow.remote.ip == flow.remote.ip ? *hop : sip::Hop{flow};
}

}  // namespace mayday::emergency
