#include "mayday/reference/emergency/user_priority.hpp"

#include <algorithm>

#include "mayday/spec/ids/priority.hpp"

namespace mayday::emergency {
namespace {

/// What the UE of a dialog may use by its subscription as it is now.
priority::Authorisation::Entitlement entitlement(const Node& node, const Dialog& dialog) {
  return [&](const std::string& value) {
    return std::ranges::any_of(node.registrations.on(dialog.from_ue), [&](const Registration* one) {
      return one->priorities.allows(dialog.identities, value, *node.config.priority, node.config.readings);
    });
  };
}

}  // namespace

bool authorise_priority(const Node& node, sip::Message& request, sip::ServerTransaction& transaction, Dialog& dialog) {
  using machines::authorisation::Fact;
  priority::remove_verstat(request);
  if (!node.config.priority) return true;
  const auto facts = priority::Authorisation::Facts()
                         .set(Fact::emergency, dialog.emergency)
                         .set(Fact::dial_string, node.config.priority->after_dial_string(request.uri()).has_value())
                         .set(Fact::forbids, node.config.readings.takes(reading::unauthorised_priority::forbid));
  const auto way =
      dialog.priority.emplace(*node.config.priority).start(request, transaction, facts, entitlement(node, dialog));
  return way != priority::Authorisation::Way::nowhere;
}

void screen_priority(const Node& node, sip::Message& message, Dialog& dialog) {
  priority::remove_verstat(message);
  if (!node.config.priority) return;
  if (!dialog.priority) dialog.priority.emplace(*node.config.priority, priority::Values());
  dialog.priority->from_user(message, entitlement(node, dialog));
}

}  // namespace mayday::emergency
