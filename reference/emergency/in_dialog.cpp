// The last paragraphs of TS 24.229 5.2.10.2 to 5.2.10.4.

#include "mayday/reference/emergency/in_dialog.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/terminating.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/emergency/user_priority.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/reference/sip/proxy/response_context.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;
namespace unregistered = req::ts24229_5_2_10_2;
namespace sos = req::ts24229_5_2_10_3;
namespace ordinary = req::ts24229_5_2_10_4;

struct Match {
  DialogId id;
  Dialog* dialog;
  bool from_ue;
};

bool is_from_network(const Flow& flow, const Dialog& dialog, const Config& config) {
  if (flow == dialog.from_ue) return false;
  const auto& ip = flow.remote.ip;
  if (ip == dialog.to_network.remote.ip || contains(config.trusted_hosts, ip)) return true;
  const std::vector target{"<" + dialog.remote_target + ">"};
  return std::ranges::count(network_addresses(config, {dialog.route.empty() ? &target : &dialog.route}), ip,
                            &Address::ip) > 0;
}

// A call is not lost to a new connection, to a NAT that gives an unregistered UE another port, or to a user's
// registering again from elsewhere.
bool may_move_to(const Flow& flow, const Dialog& dialog, const Node& node) {
  const bool behind_nat = dialog.caller == Caller::unregistered && dialog.by_flow;
  if (flow.remote.ip == dialog.from_ue.remote.ip && (behind_nat || flow.reliable() || dialog.from_ue.reliable()))
    return true;
  return std::ranges::any_of(node.registrations.on(flow),
                             [&](const Registration* one) { return one->is_of(dialog.user); });
}

// When both parties are behind this P-CSCF, a request matches one dialog as coming from a UE and the other as going to
// one; its flow tells which.
std::optional<Match> find_dialog(Node& node, const sip::Incoming& request) {
  const auto look_up = [&](bool from_ue) {
    const auto& envelope = request.envelope;
    Match match{
        {std::string(envelope.call_id), lower(envelope.from_tag()), lower(envelope.to_tag())}, nullptr, from_ue};
    if (!from_ue) std::swap(match.id.ue_tag, match.id.remote_tag);
    match.dialog = node.dialogs.find(match.id);
    if (match.dialog == nullptr && request.message.method() == "NOTIFY") {
      (from_ue ? match.id.ue_tag : match.id.remote_tag) = DialogId::any_tag;
      match.dialog = node.dialogs.find(match.id);
    }
    return match;
  };
  auto outward = look_up(true);
  if (outward.dialog != nullptr && outward.dialog->from_ue == request.flow) return outward;
  if (auto inward = look_up(false);
      inward.dialog != nullptr && is_from_network(request.flow, *inward.dialog, node.config)) {
    return inward;
  }
  if (outward.dialog == nullptr) return std::nullopt;
  if (!may_move_to(request.flow, *outward.dialog, node) && step(req::ts24229_5_2_6_3::dialog_check))
    return std::nullopt;
  return outward;
}

void add_esnet(sip::Message& request, const Dialog& dialog, const Config& config) {
  const auto requirement = dialog.caller == Caller::unregistered           ? unregistered::subsequent_esnet
                           : dialog.caller == Caller::emergency_registered ? sos::subsequent_esnet
                                                                           : ordinary::subsequent_esnet;
  if (dialog.emergency && !config.esnet.empty() && step(requirement)) request.append("Resource-Priority", config.esnet);
}

// The saved route and target, not what the UE wrote, decide the next hop. The Request-URI stays the UE's (RFC
// 3261 16.5), unless it names the P-CSCF, as that of a UE that ignores Contact does.
std::optional<sip::Hop> route_to_network(sip::Message& request, const Dialog& dialog, const Config& config) {
  const auto& near = dialog.to_network.local;
  if (const auto uri = sip::parse_uri(request.uri());
      uri && uri->is_sip() && config.sip.is_own(uri->host, uri->port) && !dialog.remote_target.empty()) {
    request.set_uri(dialog.remote_target);
  }
  if (!step(req::ts24229_5_2_6_3::dialog_check)) return sip::choose_next_hop(request, config.sip, near);
  sip::set_route(request, dialog.route);
  const auto target = sip::parse_uri(dialog.remote_target);
  const auto hop = !dialog.route.empty() ? sip::choose_next_hop(request, config.sip, near)
                   : target              ? config.sip.resolve(*target, near)
                                         : std::nullopt;
  return hop ? *hop : sip::Hop{dialog.to_network};
}

std::optional<sip::Hop> prepare_from_ue(Node& node, sip::Message& request, Dialog& dialog) {
  const bool refresh = sip::is_target_refresh(request.method());
  screen_from_ue(request, node.config);
  screen_priority(node, request, dialog);
  add_esnet(request, dialog, node.config);
  if (dialog.caller != Caller::unregistered) {
    request.remove("P-Preferred-Identity");
  } else if (!step(refresh ? unregistered::target_refresh : unregistered::subsequent)) {
    return std::nullopt;
  }
  const auto contact = sip::parse_name_addr(request.first("Contact"));
  if (refresh && dialog.emergency && dialog.caller != Caller::unregistered && contact &&
      contact->uri.params.has("gr")) {
    dialog.gruu = {std::string(contact->uri.text), dialog.to_ue.remote};
  }
  return route_to_network(request, dialog, node.config);
}

std::optional<sip::Hop> prepare_to_ue(Node& node, sip::Message& request, Dialog& dialog) {
  screen_to_ue(request);
  if (dialog.priority) dialog.priority->from_network(request);
  if (dialog.gruu && sip::is_target_refresh(request.method()) && sip::equivalent(request.uri(), dialog.gruu->uri)) {
    const bool is_sos = dialog.caller == Caller::emergency_registered;
    if (step(is_sos ? sos::gruu_rewrite : ordinary::gruu_rewrite)) {
      request.set_uri("sip:" + dialog.gruu->ue.text() + (dialog.to_ue.reliable() ? ";transport=tcp" : ""));
    }
    if (!step(is_sos ? sos::gruu_refresh : ordinary::gruu_refresh)) return std::nullopt;
  }
  return hop_to_ue(node, request, dialog.to_ue, dialog.by_flow);
}

std::optional<sip::Hop> prepare(Node& node, sip::Message& request, const Flow& flow, const Match& match) {
  // One large request over TCP does not move a UE that otherwise uses UDP.
  if (auto& dialog = *match.dialog;
      match.from_ue && flow != dialog.from_ue && flow.transport == dialog.from_ue.transport) {
    const auto registrations = node.registrations.on(flow);
    dialog.from_ue = flow;
    dialog.to_ue = registrations.empty() ? flow : registrations.front()->flow_to_ue();
    if (dialog.gruu) dialog.gruu->ue = dialog.to_ue.remote;
  }
  node.dialogs.note_activity(match.id);
  return match.from_ue ? prepare_from_ue(node, request, *match.dialog) : prepare_to_ue(node, request, *match.dialog);
}

class InDialog : public sip::ResponseContext {
 public:
  InDialog(Node& node, std::shared_ptr<sip::ServerTransaction> transaction, const Match& match)
      : ResponseContext(node.stack, std::move(transaction)),
        node_(node),
        id_(match.id),
        at_start_(*match.dialog),
        from_ue_(match.from_ue),
        from_unregistered_(match.from_ue && match.dialog->caller == Caller::unregistered) {}

 private:
  void on_event(Event event, const sip::Message* response) override {
    const bool positive = event == Event::provisional || event == Event::success;
    if (!positive || !from_unregistered_ || step(unregistered::subsequent_responses)) pass_on(event, response);
    auto* const dialog = node_.dialogs.find(id_);
    if (dialog == nullptr || event == Event::provisional || event == Event::cancel) return;
    if (event == Event::success && sip::is_target_refresh(request().message.method())) {
      const auto target = sip::contact_uri(from_ue_ ? *response : request().message);
      if (!target.empty()) dialog->remote_target = target;
    }
    const bool challenged = response != nullptr && (response->status() == 401 || response->status() == 407);
    const bool unknown_there =
        response != nullptr && response->status() == 481 && request().message.method() == "INVITE";
    if (unknown_there || (!challenged && ends(*dialog))) node_.dialogs.erase(id_);
  }

  // RFC 3261 15.1.1 and RFC 6665 4.4.1.
  [[nodiscard]] bool ends(const Dialog& dialog) const {
    const auto& message = request().message;
    if (message.method() != "NOTIFY") return message.method() == "BYE";
    const auto state = sip::parse_token_value(message.first("Subscription-State"));
    return !dialog.session && state && iequals(state->value, "terminated");
  }

  void before_relay(sip::Message& response) override {
    auto* const held = node_.dialogs.find(id_);
    auto& dialog = held != nullptr ? *held : at_start_;
    if (from_ue_) {
      screen_to_ue(response);
      if (dialog.priority) dialog.priority->from_network(response);
    } else {
      screen_from_ue(response, node_.config);
      screen_priority(node_, response, dialog);
    }
  }

  Node& node_;
  DialogId id_;
  Dialog at_start_;  ///< For responses that outlast the dialog.
  bool from_ue_;
  bool from_unregistered_;
};

}  // namespace

bool is_in_known_dialog(Node& node, const sip::Incoming& request) { return find_dialog(node, request).has_value(); }

bool spend_bye_of_dialog(Node& node, const sip::Incoming& bye) {
  const auto match = find_dialog(node, bye);
  return match && sip::spend_bye(match->dialog->byes_beyond_cap);
}

void handle_in_dialog(Node& node, const std::shared_ptr<sip::ServerTransaction>& transaction) {
  const auto match = find_dialog(node, transaction->request());
  if (!match) {
    transaction->respond(481, "there is no such dialog");
    return;
  }
  auto copy = sip::preprocess_route(transaction->request(), node.config.sip);
  const auto hop = prepare(node, copy, transaction->request().flow, *match);
  std::make_shared<InDialog>(node, transaction, *match)->forward(std::move(copy), hop);
}

void handle_ack(Node& node, const sip::Incoming& ack) {
  const auto match = find_dialog(node, ack);
  if (!match || !sip::has_hops_left(ack.message)) return;
  auto copy = sip::preprocess_route(ack, node.config.sip);
  if (const auto hop = prepare(node, copy, ack.flow, *match)) {
    sip::ready_to_forward(copy);
    node.stack.send_ack(std::move(copy), hop->flow);
  }
}

}  // namespace mayday::emergency
