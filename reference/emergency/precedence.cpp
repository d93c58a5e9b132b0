#include "mayday/reference/emergency/precedence.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::emergency {
namespace {

using sip::Precedence;

// Which of the lists apply to the caller is left to the procedures.
bool is_in_some_list(const sip::Uri& uri, const Config& config) {
  const auto number = sip::number_of(uri);
  const auto lists = [&](const Network& network) { return network.identifiers.numbers.contains(*number); };
  return number && (lists(config.network) || std::ranges::any_of(config.roaming_partners, lists));
}

}  // namespace

Precedence apparent_precedence(Node& node, const sip::Incoming& request) {
  const auto& envelope = request.envelope;
  if (!envelope.to_tag().empty()) {
    DialogId id{std::string(envelope.call_id), lower(envelope.from_tag()), lower(envelope.to_tag())};
    if (const auto* const dialog = node.dialogs.find(id)) return dialog->precedence;
    std::swap(id.ue_tag, id.remote_tag);
    const auto* const dialog = node.dialogs.find(id);
    return dialog != nullptr ? dialog->precedence : Precedence::ordinary;
  }
  if (is_in_some_list(envelope.uri, node.config)) return Precedence::emergency;
  const auto& scheme = node.config.priority;
  const bool dialled = scheme && scheme->after_dial_string(envelope.uri.text);
  return std::max(sip::claimed_precedence(request.message), dialled ? Precedence::priority : Precedence::ordinary);
}

Precedence proven_precedence(const Config& config, const sip::Message& forwarded, bool from_ue, bool emergency) {
  if (!from_ue) return sip::claimed_precedence(forwarded);
  if (emergency) return Precedence::emergency;
  const bool granted = config.priority && !priority::understood(forwarded, *config.priority).empty();
  return granted ? Precedence::priority : Precedence::ordinary;
}

}  // namespace mayday::emergency
