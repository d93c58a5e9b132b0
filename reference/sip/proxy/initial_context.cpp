#include "mayday/reference/sip/proxy/initial_context.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::sip {
namespace {

constexpr std::size_t max_forks = 32;

}  // namespace

InitialContext::InitialContext(DialogProxy& proxy, std::shared_ptr<ServerTransaction> transaction)
    : ResponseContext(proxy, std::move(transaction)),
      proxy_(proxy),
      draft_(preprocess_route(request(), proxy.settings())),
      lingering_(proxy.timers()) {
  remove_broken_fields(draft_);
}

void InitialContext::prepend_route(std::string_view uri) { draft_.prepend("Route", fmt::format("<{}>", uri)); }

void InitialContext::send_on(std::string_view otherwise, bool record_route) {
  // A claim that the role has taken out of the request no longer counts.
  precedence_ = proxy_.rank(draft_, request().flow, DialogProxy::Stage::forwarded);
  if (!admitted_ && proxy_.refuses_for_capacity(transaction(), precedence_)) return;
  admitted_ = true;
  if (!draft_.has("Route")) prepend_route(otherwise);
  forwarded_ = draft_;
  const auto hop = choose_next_hop(forwarded_, stack().settings(), request().flow.local);
  token_.clear();
  if (hop && record_route && may_start_dialog(forwarded_.method())) {
    token_ = stack().random().token();
    out_ = hop->flow;
    reserved_ = proxy_.dialog_occupancy_.take(precedence_, request().flow.remote.ip);
    sip::record_route(forwarded_, request().flow, out_, token_);
  }
  proxy_.pending_.emplace(request().envelope.call_id, std::static_pointer_cast<InitialContext>(shared_from_this()));
  forward(forwarded_, hop);
}

void InitialContext::on_event(Event event, const Message* response) {
  const auto alive = shared_from_this();
  const bool branch_ends = event != Event::provisional && event != Event::cancel;
  if (branch_ends && event != Event::success) {
    drop_early_dialogs();
    stop_pending();
  }
  decide(event, response);
  if (event != Event::success) return;
  drop_early_dialogs();
  if (starts_subscription()) {
    lingering_.start(64 * stack().settings().t1, [this] { stop_pending(); });  // Timer N of RFC 6665 4.1.2.4.
  } else {
    stop_pending();
  }
}

bool InitialContext::starts_subscription() const {
  return forwarded_.method() == "SUBSCRIBE" || forwarded_.method() == "REFER";
}

// Null if there is no room.
std::shared_ptr<Occupancy::Place> InitialContext::place_for_dialog(bool confirmed) const {
  const auto is_alike = [&](const auto& fork) { return confirmed ? fork.second->confirmed_ : fork.second->held_; };
  const auto alike = static_cast<std::size_t>(std::ranges::count_if(dialogs_, is_alike));
  if (alike == 0 && reserved_) return reserved_;
  if (alike >= forks_beyond_cap(precedence_) && !proxy_.has_room_for_dialog(precedence_, request().flow))
    return nullptr;
  return proxy_.dialog_occupancy_.take(precedence_, request().flow.remote.ip);
}

void InitialContext::drop_early_dialogs() {
  reserved_.reset();
  for (const auto& [tag, dialog] : dialogs_) {
    if (!dialog->confirmed_) dialog->let_go();
  }
}

void InitialContext::stop_pending() {
  const auto alive = shared_from_this();
  for (auto [at, end] = proxy_.pending_.equal_range(request().envelope.call_id); at != end; ++at) {
    if (at->second != alive) continue;
    proxy_.pending_.erase(at);
    return;
  }
}

void InitialContext::before_relay(Message& response) {
  remove_broken_fields(response);
  dialog_for(response)->on_response(response, forwarded_, true);
}

std::shared_ptr<ProxyDialog> InitialContext::dialog_for(const Message& response) {
  const auto to = parse_name_addr(response.first("To"));
  const auto tag = to ? lower(to->params.value("tag")) : "";
  const bool confirms = response.status() >= 200;
  const auto known = dialogs_.find(tag);
  auto dialog = known != dialogs_.end() ? known->second : make_dialog();
  if (token_.empty() || response.status() >= 300 || dialog->confirmed_ || dialog->ended_ ||
      (!confirms && (tag.empty() || dialog->held_)))
    return dialog;
  if (known == dialogs_.end() && dialogs_.size() >= max_forks * (confirms ? 2 : 1)) return dialog;
  if (!dialog->place_) dialog->place_ = place_for_dialog(confirms);
  if (!dialog->place_) return dialog;

  auto to_caller = DialogState::of_server(request().message, response);
  // The caller may have moved within the early dialog.
  if (dialog->held_) to_caller.remote_target = dialog->to_caller_.state.remote_target;
  dialog->to_caller_ = {std::move(to_caller), dialog->to_caller_.sequence, request().flow};
  dialog->to_callee_ = {DialogState::of_client(response, forwarded_.values("Record-Route").size()),
                        std::max(dialog->to_callee_.sequence, request().envelope.cseq.number), out_};
  dialog->to_callee_.state.call_id = request().envelope.call_id;
  dialog->caller_tag_ = request().envelope.from_tag();
  dialog->callee_tag_ = tag;
  dialog->token_ = token_;
  dialog->session_ = forwarded_.method() == "INVITE";
  dialog->confirmed_ = confirms;
  dialog->precedence_ = precedence_;
  dialog->hold();
  dialogs_.emplace(tag, dialog);
  return dialog;
}

bool InitialContext::awaits(const Incoming& notify) const {
  return starts_subscription() && iequals(notify.envelope.to_tag(), request().envelope.from_tag());
}

Precedence InitialContext::precedence_of_early_notify(const Incoming& notify) const {
  return awaits(notify) ? precedence_ : Precedence::ordinary;
}

void InitialContext::take_early_notify(const Incoming& notify) {
  if (!awaits(notify) || !proxy_.is_callee_side(notify.flow, out_)) return;
  // The response that would have said the same of the dialog.
  auto response = make_response(forwarded_, 200, notify.envelope.from_tag());
  response.copy(notify.message, "Contact");
  response.copy(forwarded_, "Record-Route");
  for (const auto entry : notify.message.values("Record-Route")) response.prepend("Record-Route", entry);
  dialog_for(response);
}

}  // namespace mayday::sip
