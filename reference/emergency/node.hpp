#pragma once

#include "mayday/reference/emergency/dialogs.hpp"
#include "mayday/reference/emergency/registrations.hpp"

namespace mayday::emergency {

class Originating;

/// The state that the P-CSCF's procedures share.
struct Node {
  Node(sip::Stack& sip_stack, Config settings)
      : stack(sip_stack),
        config(std::move(settings)),
        registrations(stack),
        dialogs(stack.timers(), config.dialog_idle) {}

  sip::Stack& stack;
  const Config config;
  Registrations registrations;
  Dialogs dialogs;
  /// The INVITEs from UEs that have no final response yet, by Call-ID, for indications from the IP-CAN.
  std::multimap<std::string, std::weak_ptr<Originating>, std::less<>> sessions_being_set_up;
};

}  // namespace mayday::emergency
