#include "mayday/reference/emergency/dialog_starter.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/precedence.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::emergency {
namespace {

constexpr std::size_t max_forks = 32;

}  // namespace

bool DialogStarter::refuses_for_capacity() {
  return refuses_for_capacity(transaction().precedence(), request().flow.remote.ip);
}

bool DialogStarter::refuses_for_capacity(sip::Precedence precedence, const std::string& ue_ip) {
  if (has_room(precedence, ue_ip) || !sip::may_start_dialog(request().message.method())) return false;
  transaction().respond(503, fmt::format("the limit of {} dialogs is reached", node_.config.max_dialogs));
  return true;
}

bool DialogStarter::has_room(sip::Precedence precedence, const std::string& ue_ip) const {
  return node_.dialogs.occupancy().has_room(precedence, ue_ip, node_.config.max_dialogs);
}

void DialogStarter::start_branch(sip::Message forwarded, const std::optional<sip::Hop>& hop, bool record_route,
                                 Dialog model) {
  const auto method = request().message.method();
  model_ = std::move(model);
  model_.first_flow = model_.from_ue;
  model_.session = method == "INVITE";
  model_.precedence = proven_precedence(node_.config, forwarded, direction_ == Direction::from_ue, model_.emergency);
  // An emergency request has passed as one already, and is not given up on its way to the next E-CSCF.
  if (!model_.emergency && refuses_for_capacity(model_.precedence, model_.first_flow.remote.ip)) return;
  on_route_ = hop && record_route && sip::may_start_dialog(method);
  if (hop && on_route_) {
    model_.to_network = direction_ == Direction::from_ue ? hop->flow : request().flow;
    sip::record_route(forwarded, request().flow, hop->flow);
    record_route_entries_ = forwarded.values("Record-Route").size();
    reserved_ = node_.dialogs.occupancy().take(model_.precedence, model_.first_flow.remote.ip);
    if (method == "SUBSCRIBE" || method == "REFER") {
      early_tags_.emplace_back(DialogId::any_tag);
      store(DialogId::any_tag, sip::Message::response(100), true);
    }
  }
  forward(std::move(forwarded), hop);
}

void DialogStarter::note_response(const sip::Message& response) {
  const auto to = sip::parse_name_addr(response.first("To"));
  if (!on_route_ || !to || response.status() >= 300) return;
  const auto tag = lower(to->params.value("tag"));
  const bool early = response.status() < 200;
  auto& tags = early ? early_tags_ : confirmed_tags_;
  // A repeated 2xx must not bring back a dialog that has ended since.
  if (contains(tags, tag) || tags.size() == max_forks || (early && tag.empty())) return;
  const bool is_counted = !early && std::erase(early_tags_, tag) > 0 && node_.dialogs.find(id_for(tag)) != nullptr;
  if (!is_counted && tags.size() >= sip::forks_beyond_cap(model_.precedence) &&
      !has_room(model_.precedence, model_.first_flow.remote.ip))
    return;
  tags.push_back(tag);
  store(tag, response, tags.size() == 1);
}

void DialogStarter::drop_early_dialogs() {
  reserved_.reset();
  for (const auto& tag : std::exchange(early_tags_, {})) {
    const auto id = id_for(tag);
    const auto* const dialog = node_.dialogs.find(id);
    if (dialog != nullptr && dialog->first_flow == model_.first_flow) node_.dialogs.erase(id);
  }
}

Dialog& DialogStarter::dialog_of(const sip::Message& response, Dialog& otherwise) const {
  const auto to = sip::parse_name_addr(response.first("To"));
  auto* const dialog = to && on_route_ ? node_.dialogs.find(id_for(to->params.value("tag"))) : nullptr;
  return dialog != nullptr && dialog->first_flow == model_.first_flow ? *dialog : otherwise;
}

sip::DialogState DialogStarter::towards_network(const sip::Message& response) const {
  return direction_ == Direction::from_ue ? sip::DialogState::of_client(response, record_route_entries_)
                                          : sip::DialogState::of_server(request().message, response);
}

DialogId DialogStarter::id_for(std::string_view answering_tag) const {
  DialogId id{std::string(request().envelope.call_id), lower(request().envelope.from_tag()), lower(answering_tag)};
  if (direction_ == Direction::to_ue) std::swap(id.ue_tag, id.remote_tag);
  return id;
}

void DialogStarter::store(std::string_view answering_tag, const sip::Message& response, bool is_first) {
  auto state = towards_network(response);
  auto dialog = model_;
  dialog.route = std::move(state.route);
  dialog.remote_target = std::move(state.remote_target);
  auto place = is_first && reserved_ ? reserved_
                                     : node_.dialogs.occupancy().take(dialog.precedence, dialog.first_flow.remote.ip);
  node_.dialogs.store(id_for(answering_tag), std::move(dialog), std::move(place));
}

}  // namespace mayday::emergency
