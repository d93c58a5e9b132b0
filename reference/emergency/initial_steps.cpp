// The numbered steps of TS 24.229 5.2.10.2 to 5.2.10.4.

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/initial_request.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/emergency/user_priority.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/spec/ids/sip.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {

using machines::step;
namespace unregistered = req::ts24229_5_2_10_2;
namespace sos = req::ts24229_5_2_10_3;
namespace ordinary = req::ts24229_5_2_10_4;

/// 5.2.10.3 and 5.2.10.4 have the same steps 1 to 3, each under its own ids.
struct InitialRequest::RegisteredSteps {
  spec::Req urn, number;
  spec::Req no_ibcf, bottommost_route, only_route;
  spec::Req no_second_identity, second_tel, second_sip;
  spec::Req gruu_protected, gruu_unprotected;
  spec::Req esnet;
};

const InitialRequest::RegisteredSteps& InitialRequest::registered_steps() const {
  // clang-format off
  static constexpr RegisteredSteps of_5_2_10_3{
      sos::step_1_urn, sos::step_1_number,
      sos::step_1A_a, sos::step_1A_b, sos::step_1B_b,
      sos::step_1C, sos::step_1C_i, sos::step_1C_ii,
      sos::step_2_protected, sos::step_2_unprotected,
      sos::step_3};
  static constexpr RegisteredSteps of_5_2_10_4{
      ordinary::step_1_urn, ordinary::step_1_number,
      ordinary::step_1A_a, ordinary::step_1A_b, ordinary::step_1B_b,
      ordinary::step_1C, ordinary::step_1C_i, ordinary::step_1C_ii,
      ordinary::step_2_protected, ordinary::step_2_unprotected,
      ordinary::step_3};
  // clang-format on
  return caller_ == Caller::emergency_registered ? of_5_2_10_3 : of_5_2_10_4;
}

void InitialRequest::prepare_emergency(bool via_s_cscf) {
  dialog_.emergency = true;
  if (caller_ == Caller::unregistered) {
    prepare_unregistered();
  } else {
    prepare_registered(registered_steps(), via_s_cscf);
  }
}

void InitialRequest::prepare_ordinary() { apply_general_procedures(); }

// 5.2.10.2. Step 2 is in to_e_cscf, since it is done again for each E-CSCF.
void InitialRequest::prepare_unregistered() {
  set_service_urn(unregistered::step_1_urn, unregistered::step_1_number);

  general_.record_route = step(unregistered::step_3);
  if (step(unregistered::step_3_no_route_check)) general_.verify_route = false;
  if (step(unregistered::step_3_no_ibcf)) general_.route_to_ibcf = false;
  if (step(unregistered::step_3_preferred_identity)) general_.remove_preferred_identity = false;
  if (step(unregistered::step_3_no_asserted_identity)) general_.assert_identity = false;
  general_.charging_vector = false;  // It is a step of its own here.
  apply_general_procedures();
  // The call does not depend on the preloaded route, so an entry that the E-CSCF might refuse is left out.
  prepared_.remove_if("Route", [](std::string_view entry) { return !sip::parse_name_addr(entry); });

  if (step(unregistered::step_3A)) add_charging_vector(prepared_, node_.stack.random().token(), received_.flow.local);
  add_esnet(unregistered::step_3B);
  if (config_.readings.takes(reading::keep::literal) && offers_keep_alive() && step(unregistered::step_4)) {
    set_keep(prepared_, true);
  }
}

// 5.2.10.3 and 5.2.10.4. Steps 1A b) and 1B b) are in via_s_cscf and to_e_cscf.
void InitialRequest::prepare_registered(const RegisteredSteps& clause, bool via_s_cscf) {
  set_service_urn(clause.urn, clause.number);

  general_.verify_route = via_s_cscf;
  if (!via_s_cscf || step(clause.no_ibcf)) general_.route_to_ibcf = false;
  apply_general_procedures();

  add_second_identity(clause);
  save_gruu(clause);
  add_esnet(clause.esnet);
}

// Step 1: the top-level service is sos, and the two cases say what follows it.
void InitialRequest::set_service_urn(spec::Req as_received, spec::Req deduced) {
  const std::string received(prepared_.uri());
  const bool is_urn = istarts_with(received, "urn:");
  prepared_.set_uri("urn:service:sos");
  if (is_urn && step(as_received)) prepared_.set_uri(received);
  if (!is_urn && service_ && step(deduced)) prepared_.set_uri("urn:service:" + *service_);
}

// 5.2.6.3.3, 5.2.6.3.7 and 5.2.6.3.11 are not at hand; this is what the RFCs that they rest on ask for.
void InitialRequest::apply_general_procedures() {
  screen_from_ue(prepared_, config_);
  authorised_ = authorise_priority(node_, prepared_, transaction_, dialog_);
  if (general_.remove_preferred_identity && step(req::rfc3325_6::assert_)) prepared_.remove("P-Preferred-Identity");
  if (general_.assert_identity && step(req::rfc3325_6::assert_)) {
    for (const auto& identity : sender_.identities) prepared_.append("P-Asserted-Identity", identity);
  }
  if (!sender_.private_network.empty() && step(req::rfc7316_6::private_network)) {
    prepared_.append("P-Private-Network-Indication", sender_.private_network);
  }
  if (general_.charging_vector && step(req::rfc7315_4_6::charging_vector)) {
    add_charging_vector(prepared_, node_.stack.random().token(), received_.flow.local);
  }
}

// Step 1C.
void InitialRequest::add_second_identity(const RegisteredSteps& clause) {
  if ((sender_.privileged || sender_.identities.size() > 1) && step(clause.no_second_identity)) return;
  const auto asserted = sip::parse_identity(sender_.identities.front());
  if (!asserted) return;
  const bool is_sip = asserted->uri.is_sip();
  const auto second = first_identity(registration_, is_sip ? sip::Scheme::tel : sip::Scheme::sip);
  if (!second.empty() && step(is_sip ? clause.second_tel : clause.second_sip)) {
    prepared_.append("P-Asserted-Identity", fmt::format("<{}>", second));
  }
}

// Step 2. A GRUU is marked by the gr parameter (RFC 5627 3.1).
void InitialRequest::save_gruu(const RegisteredSteps& clause) {
  const auto contact = sip::parse_name_addr(prepared_.first("Contact"));
  if (!contact || !contact->uri.params.has("gr")) return;
  if (step(registration_.protected_server_port ? clause.gruu_protected : clause.gruu_unprotected)) {
    dialog_.gruu = {std::string(contact->uri.text), registration_.flow_to_ue().remote};
  }
}

void InitialRequest::add_esnet(spec::Req requirement) {
  if (!config_.esnet.empty() && step(requirement)) prepared_.append("Resource-Priority", config_.esnet);
}

InitialRequest::Attempt InitialRequest::to_e_cscf(std::string_view e_cscf) const {
  auto request = prepared_;
  const auto entry = fmt::format("<{}>", e_cscf);
  if (caller_ == Caller::unregistered && step(unregistered::step_2)) request.prepend("Route", entry);
  apply_general_routing(request);
  if (caller_ != Caller::unregistered && step(registered_steps().only_route)) sip::set_route(request, {entry});
  return {std::move(request), general_.record_route, dialog_};
}

InitialRequest::Attempt InitialRequest::via_s_cscf(std::string_view e_cscf) const {
  auto attempt = as_ordinary();
  if (step(registered_steps().bottommost_route)) attempt.request.append("Route", fmt::format("<{}>", e_cscf));
  return attempt;
}

InitialRequest::Attempt InitialRequest::as_ordinary() const {
  auto request = prepared_;
  apply_general_routing(request);
  return {std::move(request), general_.record_route, dialog_};
}

// The part of the general procedures that is done again for each attempt. A route that fails verification is replaced.
void InitialRequest::apply_general_routing(sip::Message& request) const {
  if (general_.verify_route && step(req::rfc3608_6::service_route))
    sip::set_route(request, registration_.service_route);
  if (general_.route_to_ibcf && !config_.ibcf.empty() && home_ != &config_.network &&
      step(req::ts24229_5_2_6_3::ibcf)) {
    request.prepend("Route", fmt::format("<{}>", config_.ibcf));
  }
}

// RFC 6223 4.4 allows the offer only from an element on the dialog's route.
bool InitialRequest::offers_keep_alive() const {
  return caller_ == Caller::unregistered && behind_nat() && received_.envelope.via.params.has("keep") &&
         sip::may_start_dialog(received_.message.method());
}

void InitialRequest::negotiate_keep_alive(sip::Message& response) const {
  if (!received_.envelope.via.params.has("keep")) return;
  if (!offers_keep_alive()) {
    set_keep(response, false);  // RFC 6223 10: a value that someone downstream set is not ours to pass on.
  } else if (config_.readings.takes(reading::keep::response) && response.status() < 300 && step(unregistered::step_4)) {
    set_keep(response, true);
  }
}

void InitialRequest::set_keep(sip::Message& message, bool with_value) const {
  auto via = sip::parse_via(message.first("Via"));
  if (!via) return;
  const auto seconds = std::to_string(config_.keep_alive_seconds);
  via->params.set("keep", with_value ? std::optional<std::string_view>(seconds) : std::nullopt);
  message.replace_first("Via", via->text());
}

}  // namespace mayday::emergency
