#include "mayday/reference/emergency/dialogs.hpp"

namespace mayday::emergency {

void Dialogs::store(const DialogId& id, Dialog dialog) {
  const auto [entry, added] = entries_.try_emplace(id, timers_);
  if (!added && entry->second.dialog.from_ue.remote.ip != dialog.from_ue.remote.ip) return;
  entry->second.dialog = std::move(dialog);
  note_activity(id);
}

Dialog* Dialogs::find(const DialogId& id) {
  const auto entry = entries_.find(id);
  return entry == entries_.end() ? nullptr : &entry->second.dialog;
}

void Dialogs::note_activity(const DialogId& id) {
  const auto entry = entries_.find(id);
  if (entry != entries_.end()) entry->second.idle.start(idle_limit_, [this, entry] { entries_.erase(entry); });
}

}  // namespace mayday::emergency
