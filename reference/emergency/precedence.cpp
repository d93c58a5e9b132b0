#include "mayday/reference/emergency/precedence.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::emergency {
namespace {

using sip::Precedence;

// Which of the lists apply to the caller is left to the procedures.
bool is_in_some_list(const sip::Uri& uri, const Config& config) {
  const auto number = sip::number_of(uri);
  const auto lists = [&](const Network& network) { return network.identifiers.numbers.contains(*number); };
  return number && (lists(config.network) || std::ranges::any_of(config.roaming_partners, lists));
}

Precedence claimed_here(const sip::Message& request, const sip::Uri& uri, const Config& config) {
  if (is_in_some_list(uri, config)) return Precedence::emergency;
  const bool dialled = config.priority && config.priority->after_dial_string(uri.text);
  return std::max(sip::claimed_precedence(request), dialled ? Precedence::priority : Precedence::ordinary);
}

// Either side may be the UE.
const Dialog* dialog_between(Node& node, const sip::Envelope& request, std::string from_tag) {
  DialogId id{std::string(request.call_id), std::move(from_tag), lower(request.to_tag())};
  if (const auto* const dialog = node.dialogs.find(id)) return dialog;
  std::swap(id.ue_tag, id.remote_tag);
  return node.dialogs.find(id);
}

}  // namespace

Precedence apparent_precedence(Node& node, const sip::Incoming& request) {
  const auto& envelope = request.envelope;
  if (!envelope.to_tag().empty() && request.message.method() != "REGISTER") {
    const auto* dialog = dialog_between(node, envelope, lower(envelope.from_tag()));
    if (dialog == nullptr && request.message.method() == "NOTIFY")
      dialog = dialog_between(node, envelope, DialogId::any_tag);
    return dialog != nullptr ? dialog->precedence : Precedence::ordinary;
  }
  const auto restored = sip::from_strict_router(request, node.config.sip);
  if (!restored) return claimed_here(request.message, envelope.uri, node.config);
  const auto uri = sip::parse_uri(restored->uri());
  return uri ? claimed_here(*restored, *uri, node.config) : Precedence::ordinary;
}

Precedence proven_precedence(const Config& config, const sip::Message& forwarded, bool from_ue, bool emergency) {
  if (!from_ue) return sip::claimed_precedence(forwarded);
  if (emergency) return Precedence::emergency;
  const bool granted = config.priority && !priority::understood(forwarded, *config.priority).empty();
  return granted ? Precedence::priority : Precedence::ordinary;
}

}  // namespace mayday::emergency
