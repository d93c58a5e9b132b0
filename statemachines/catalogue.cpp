#include "mayday/statemachines/catalogue.hpp"

#include "mayday/statemachines/check/emergency/models.hpp"
#include "mayday/statemachines/check/first_to_answer/models.hpp"
#include "mayday/statemachines/check/ibcf/models.hpp"
#include "mayday/statemachines/check/priority/models.hpp"
#include "mayday/statemachines/check/relay/models.hpp"
#include "mayday/statemachines/check/supl/models.hpp"
#include "mayday/statemachines/emergency/registration.hpp"
#include "mayday/statemachines/emergency/request.hpp"
#include "mayday/statemachines/first_to_answer/client.hpp"
#include "mayday/statemachines/first_to_answer/server.hpp"
#include "mayday/statemachines/ibcf/entry.hpp"
#include "mayday/statemachines/ibcf/session.hpp"
#include "mayday/statemachines/priority/admission.hpp"
#include "mayday/statemachines/priority/authorisation.hpp"
#include "mayday/statemachines/priority/pin.hpp"
#include "mayday/statemachines/priority/signing.hpp"
#include "mayday/statemachines/relay/listening.hpp"
#include "mayday/statemachines/relay/pc5_delivery.hpp"
#include "mayday/statemachines/relay/registrant.hpp"
#include "mayday/statemachines/relay/remote.hpp"
#include "mayday/statemachines/relay/uu_delivery.hpp"
#include "mayday/statemachines/sip/branch.hpp"
#include "mayday/statemachines/sip/client_transaction.hpp"
#include "mayday/statemachines/sip/server_transaction.hpp"
#include "mayday/statemachines/supl/e_slc.hpp"
#include "mayday/statemachines/supl/set.hpp"

namespace mayday::machines {

const std::vector<ListedTable>& tables() {
  static const std::vector<ListedTable> all{
      {"emergency", &emergency::unregistered_table()},
      {"emergency", &emergency::emergency_registered_table()},
      {"emergency", &emergency::registered_table()},
      {"emergency", &registration::table()},
      {"priority", &authorisation::table()},
      {"priority", &pin::table()},
      {"priority", &signing::table()},
      {"priority", &admission::table()},
      {"ibcf", &entry::table()},
      {"ibcf", &session::table()},
      {"sip", &forwarding::table()},
      {"sip", &branch::table()},
      {"sip", &client::invite_table()},
      {"sip", &client::non_invite_table()},
      {"sip", &server::invite_table()},
      {"sip", &server::non_invite_table()},
      {"supl", &set_call::table()},
      {"supl", &set_queue::table()},
      {"supl", &set_handshake::table()},
      {"supl", &e_slc::table()},
      {"first-to-answer", &mcptt_server::table()},
      {"first-to-answer", &mcptt_client::table()},
      {"first-to-answer", &pck::table()},
      {"first-to-answer", &leg::table()},
      {"relay", &registrant::table()},
      {"relay", &remote::table()},
      {"relay", &pc5_delivery::table()},
      {"relay", &uu_delivery::table()},
      {"relay", &listening::table()},
  };
  return all;
}

const std::vector<ListedModel>& models() {
  static const std::vector<ListedModel> all{
      {"unregistered", "emergency", check::unregistered_model},
      {"emergency-registered", "emergency", check::emergency_registered_model},
      {"registered", "emergency", check::registered_model},
      {"registration", "emergency", check::registration_model},
      {"authorisation", "priority", check::authorisation_model},
      {"signed-priority", "priority", check::signed_priority_model},
      {"ibcf", "ibcf", check::ibcf_model},
      {"ibcf-session", "ibcf", check::ibcf_session_model},
      {"proxy", "sip", check::proxy_model},
      // The model "set" runs the E-SLC's table too, so the vectors for that table come from the first of these two.
      {"e-slp", "supl", check::e_slp_model},
      {"set", "supl", check::set_model},
      {"key-exchange", "first-to-answer", check::key_exchange_model},
      {"selection", "first-to-answer", check::selection_model},
      {"registrant", "relay", check::registrant_model},
      {"relay", "relay", check::relay_model},
  };
  return all;
}

const std::vector<check::Bound>& bounds() {
  static const std::vector<check::Bound> all{check::e_cscfs_bound, check::rogues_bound, check::invitees_bound};
  return all;
}

}  // namespace mayday::machines
