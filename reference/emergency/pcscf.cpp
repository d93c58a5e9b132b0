#include "mayday/reference/emergency/pcscf.hpp"

#include "mayday/reference/emergency/in_dialog.hpp"
#include "mayday/reference/emergency/originating.hpp"
#include "mayday/reference/emergency/precedence.hpp"
#include "mayday/reference/emergency/registering.hpp"
#include "mayday/reference/emergency/terminating.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"
#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {

using machines::step;
namespace general = req::ts24229_5_2_10_1;

// TS 24.229 5.2.10.1. Requests from the network are known by the state that they refer to.
bool Pcscf::admits(const sip::Incoming& request) {
  const auto method = request.message.method();
  if (method == "REGISTER" || !node_.registrations.on(request.flow).empty()) return true;
  if (node_.config.allow_unregistered) {
    return step(request.flow.local.port == sip::default_port ? general::default_port : general::advertised_port);
  }
  return method == "CANCEL" || addressee(node_, request) != nullptr || is_in_known_dialog(node_, request) ||
         node_.registrations.has_subscription(request) || !step(general::registered_only);
}

void Pcscf::on_request(const std::shared_ptr<sip::ServerTransaction>& transaction) {
  const auto& request = transaction->request();
  if (node_.registrations.take_notify(*transaction) || !sip::validate(*transaction, {security_agreement})) return;
  if (request.message.method() == "REGISTER") {
    handle_register(node_, transaction);
  } else if (!request.envelope.to_tag().empty()) {
    handle_in_dialog(node_, transaction);
  } else if (const auto* const registration = addressee(node_, request);
             registration != nullptr && node_.registrations.on(request.flow).empty()) {
    handle_terminating(node_, transaction, *registration);
  } else {
    std::make_shared<Originating>(node_, transaction)->start();
  }
}

sip::Precedence Pcscf::precedence_of(const sip::Incoming& request) { return apparent_precedence(node_, request); }

bool Pcscf::admits_bye_beyond_cap(const sip::Incoming& bye) { return spend_bye_of_dialog(node_, bye); }

void Pcscf::on_ack(const sip::Incoming& ack) { handle_ack(node_, ack); }

void Pcscf::on_signal(const Signal& stimulus) {
  const auto call_id = stimulus.values.find("call_id");
  if (stimulus.name != "bearer-refused" || call_id == stimulus.values.end()) return;
  std::vector<std::shared_ptr<Originating>> sessions;
  for (auto [at, end] = node_.sessions_being_set_up.equal_range(call_id->second); at != end; ++at) {
    if (auto session = at->second.lock()) sessions.push_back(std::move(session));
  }
  for (const auto& session : sessions) session->bearer_refused();
}

Result<std::unique_ptr<Role>> make_pcscf(const Json& config, std::string_view seed) {
  const auto read = read_config(config);
  if (!read) return read.error();
  return std::unique_ptr<Role>(std::make_unique<Pcscf>(*read, seed));
}

}  // namespace mayday::emergency
