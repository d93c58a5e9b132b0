#include "mayday/reference/sip/proxy/dialog_proxy.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/proxy/initial_context.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/ibcf.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::sip {

/// The response context of a request within the dialog.
class ProxyDialog::Subsequent : public ResponseContext {
 public:
  Subsequent(std::shared_ptr<ProxyDialog> dialog, std::shared_ptr<ServerTransaction> transaction, Message forwarded,
             bool from_caller)
      : ResponseContext(dialog->proxy_, std::move(transaction)),
        dialog_(std::move(dialog)),
        forwarded_(std::move(forwarded)),
        from_caller_(from_caller) {}

 private:
  void before_relay(Message& response) override {
    remove_broken_fields(response);
    dialog_->on_response(response, forwarded_, from_caller_);
  }

  void on_event(Event event, const Message* response) override {
    pass_on(event, response);
    if (event == Event::provisional || event == Event::cancel) return;
    if (event == Event::success && is_target_refresh(forwarded_.method())) {
      for (const auto* const message : {&request().message, response}) {
        const auto target = contact_uri(*message);
        if (!target.empty()) dialog_->way(from_caller_ == (message == response)).state.remote_target = target;
      }
    }
    if (ends_dialog(response != nullptr ? response->status() : 0)) dialog_->on_hang_up();
  }

  // RFC 3261 12.2.1.2 and 15.1.1, RFC 6665 4.4.1.
  [[nodiscard]] bool ends_dialog(int status) const {
    const auto method = forwarded_.method();
    if (status == 401 || status == 407) return false;
    if (method != "NOTIFY") return method == "BYE" || (method == "INVITE" && status == 481);
    const auto state = parse_token_value(forwarded_.first("Subscription-State"));
    return !dialog_->session_ && state && iequals(state->value, "terminated");
  }

  std::shared_ptr<ProxyDialog> dialog_;
  Message forwarded_;
  bool from_caller_;
};

ProxyDialog::ProxyDialog(DialogProxy& proxy) : proxy_(proxy), idle_(proxy.timers()) {}

void ProxyDialog::hold() {
  if (!std::exchange(held_, true)) proxy_.dialogs_.emplace(call_id(), shared_from_this());
  idle_.start(proxy_.dialog_idle_, [this] { forget(); });
}

void ProxyDialog::forget() {
  ended_ = true;
  let_go();
}

void ProxyDialog::let_go() {
  if (!std::exchange(held_, false)) return;
  const auto alive = shared_from_this();
  idle_.stop();
  place_.reset();
  const auto [first, last] = proxy_.dialogs_.equal_range(call_id());
  proxy_.dialogs_.erase(std::find_if(first, last, [&](const auto& entry) { return entry.second == alive; }));
}

void ProxyDialog::send(std::string_view method, bool to_caller) {
  auto& there = way(!to_caller);
  if (there.sequence < UINT32_MAX) ++there.sequence;
  auto request = there.state.make_request(method, there.sequence);
  const auto hop = route(request, there);
  proxy_.send_request(std::move(request), hop, nullptr);
}

// What was saved decides the next hop, so that being in a dialog lets nobody send anywhere else through the proxy.
Hop ProxyDialog::route(Message& request, const Way& way) const {
  const auto& settings = proxy_.settings();
  const auto target = parse_uri(way.state.remote_target);
  if (const auto uri = parse_uri(request.uri());
      target && uri && uri->is_sip() && settings.is_own(uri->host, uri->port)) {
    request.set_uri(target->text);
  }
  set_route(request, way.state.route);
  const auto hop = !way.state.route.empty() ? choose_next_hop(request, settings, way.flow.local)
                   : target                 ? settings.resolve(*target, way.flow.local)
                                            : std::nullopt;
  return hop.value_or(Hop{way.flow});
}

bool ProxyDialog::has_tags(const Envelope& request, bool from_caller) const {
  return iequals(request.from_tag(), from_caller ? caller_tag_ : callee_tag_) &&
         iequals(request.to_tag(), from_caller ? callee_tag_ : caller_tag_);
}

Precedence DialogProxy::precedence_of(const Incoming& request) {
  const auto& envelope = request.envelope;
  if (envelope.to_tag().empty()) {
    const auto restored = from_strict_router(request, settings());
    return rank(restored ? *restored : request.message, request.flow, Stage::received);
  }
  auto highest = Precedence::ordinary;
  for (const auto& dialog : dialogs_of(envelope.call_id)) {
    if (dialog->has_tags(envelope, true) || dialog->has_tags(envelope, false))
      highest = std::max(highest, dialog->precedence_);
  }
  if (request.message.method() != "NOTIFY") return highest;
  for (const auto& context : pending_of(envelope.call_id))
    highest = std::max(highest, context->precedence_of_early_notify(request));
  return highest;
}

bool DialogProxy::admits_bye_beyond_cap(const Incoming& bye) {
  const auto match = find(bye);
  return match && spend_bye(match->dialog->byes_beyond_cap_);
}

bool DialogProxy::has_room_for_dialog(Precedence precedence, const Flow& source) const {
  const auto cap = max_dialogs_ * (precedence == Precedence::emergency ? 2 : 1);
  return dialog_occupancy_.has_room(precedence, source.remote.ip, cap);
}

bool DialogProxy::refuses_for_capacity(ServerTransaction& transaction, Precedence precedence) {
  const auto& request = transaction.request();
  if (!may_start_dialog(request.message.method()) || has_room_for_dialog(precedence, request.flow)) return false;
  transaction.respond(503, fmt::format("the limit of {} dialogs is reached", max_dialogs_));
  return true;
}

std::vector<std::shared_ptr<ProxyDialog>> DialogProxy::dialogs_of(std::string_view call_id) const {
  std::vector<std::shared_ptr<ProxyDialog>> found;
  for (auto [at, end] = dialogs_.equal_range(call_id); at != end; ++at) found.push_back(at->second);
  return found;
}

std::vector<std::shared_ptr<InitialContext>> DialogProxy::pending_of(std::string_view call_id) const {
  std::vector<std::shared_ptr<InitialContext>> found;
  for (auto [at, end] = pending_.equal_range(call_id); at != end; ++at) found.push_back(at->second);
  return found;
}

// The tags alone would let a caller pose as the callee, and be sent along a way back of its own making.
bool DialogProxy::is_callee_side(const Flow& source, const Flow& known) const {
  return source.remote.ip == known.remote.ip || contains(callee_hosts_, source.remote.ip) ||
         !machines::step(req::ts24229_5_10_3_2::direction);
}

std::optional<DialogProxy::Match> DialogProxy::find(const Incoming& request) {
  const auto& envelope = request.envelope;
  if (request.message.method() == "NOTIFY" && machines::step(req::rfc6665_4_1_4::forks)) {
    for (const auto& context : pending_of(envelope.call_id)) context->take_early_notify(request);
  }
  const auto entry = parse_name_addr(request.message.first("Route"));
  std::optional<Match> found;
  for (const auto& dialog : dialogs_of(envelope.call_id)) {
    const bool from_caller = dialog->has_tags(envelope, true);
    if (!from_caller && !dialog->has_tags(envelope, false)) continue;
    if (!from_caller && !is_callee_side(request.flow, dialog->to_callee_.flow)) {
      auto probe = request.message;
      if (dialog->route(probe, dialog->to_callee_).flow.remote.ip != request.flow.remote.ip) continue;
    }
    if (!found || dialog->token_ == envelope.uri.user || (entry && dialog->token_ == entry->uri.user))
      found = {dialog, from_caller};
  }
  return found;
}

std::optional<Message> DialogProxy::prepare(const Incoming& request, const Match& match,
                                            ServerTransaction* transaction) {
  auto copy = preprocess_route(request, settings());
  remove_broken_fields(copy);
  auto& sequence = match.dialog->way(match.from_caller).sequence;
  sequence = std::max(sequence, request.envelope.cseq.number);
  match.dialog->hold();
  if (!match.dialog->on_request(copy, match.from_caller, request.flow, transaction)) return std::nullopt;
  return copy;
}

void DialogProxy::on_request(const std::shared_ptr<ServerTransaction>& transaction) {
  if (!validate(*transaction, {"resource-priority", "timer"})) return;
  const auto& request = transaction->request();
  const auto method = request.message.method();
  const bool has_tag = !request.envelope.to_tag().empty();
  if (const auto match = has_tag ? find(request) : std::nullopt) {
    auto copy = prepare(request, *match, transaction.get());
    if (!copy) return;
    const auto hop = match->dialog->route(*copy, match->dialog->way(match->from_caller));
    if (method == "NOTIFY" && !match->dialog->session_ && machines::step(req::rfc6665_4_3::notify)) {
      record_route(*copy, request.flow, hop.flow, match->dialog->token_);
    }
    std::make_shared<ProxyDialog::Subsequent>(match->dialog, transaction, *copy, match->from_caller)
        ->forward(*copy, hop);
  } else if (method == "REGISTER") {
    transaction->respond(501, "this element takes no part in registration");
  } else if (has_tag && is_known_method(method)) {
    transaction->respond(481, "there is no such dialog");
  } else if (!refuses_for_capacity(*transaction, transaction->precedence())) {
    on_initial(transaction);
  }
}

void DialogProxy::on_ack(const Incoming& ack) {
  const auto match = find(ack);
  auto copy = match && has_hops_left(ack.message) ? prepare(ack, *match, nullptr) : std::nullopt;
  if (!copy) return;
  const auto hop = match->dialog->route(*copy, match->dialog->way(match->from_caller));
  ready_to_forward(*copy);
  send_ack(std::move(*copy), hop.flow);
  match->dialog->on_acknowledged();
}

}  // namespace mayday::sip
