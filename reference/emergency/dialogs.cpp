#include "mayday/reference/emergency/dialogs.hpp"

namespace mayday::emergency {

void Dialogs::store(const DialogId& id, Dialog dialog) {
  auto place = occupancy_.take(dialog.precedence, dialog.first_flow.remote.ip);
  store(id, std::move(dialog), std::move(place));
}

void Dialogs::store(const DialogId& id, Dialog dialog, std::shared_ptr<sip::Occupancy::Place> place) {
  const auto [entry, added] = entries_.try_emplace(id, timers_, nullptr);
  if (added) entry.second.place = std::move(place);
  if (const auto& known = entry.second.dialog; !added) {
    if (known.first_flow.remote.ip != dialog.first_flow.remote.ip) return;
    // The answer confirms an early dialog, in which the UE may have moved or been given priority.
    if (known.first_flow == dialog.first_flow) {
      std::tie(dialog.from_ue, dialog.to_ue, dialog.gruu) = std::tie(known.from_ue, known.to_ue, known.gruu);
      dialog.priority = known.priority;
    }
  }
  entry.second.dialog = std::move(dialog);
  note_activity(id);
}

Dialog* Dialogs::find(const DialogId& id) {
  auto* const entry = entries_.find(id);
  return entry == nullptr ? nullptr : &entry->second.dialog;
}

void Dialogs::note_activity(const DialogId& id) {
  auto* const entry = entries_.find(id);
  if (entry != nullptr) entry->second.idle.start(idle_limit_, [this, entry] { entries_.erase(entry->first); });
}

}  // namespace mayday::emergency
