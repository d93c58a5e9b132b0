#include "mayday/reference/emergency/originating.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/alternative_service.hpp"
#include "mayday/reference/emergency/trust_boundary.hpp"
#include "mayday/reference/sip/proxy/requests.hpp"

namespace mayday::emergency {

using machines::emergency::State;

Originating::Originating(Node& node, std::shared_ptr<sip::ServerTransaction> transaction)
    : DialogStarter(node, std::move(transaction), Direction::from_ue),
      initial_(node, this->transaction()),
      machine_(initial_.caller(), initial_.facts(), node.config.e_cscfs.size(), node.config.readings) {}

void Originating::start() {
  if (refuses_for_capacity()) return;
  run(machine_.start());
  if (request().message.method() == "INVITE" && machine_.machine().state() == State::forwarded) {
    node().sessions_being_set_up.emplace(request().envelope.call_id,
                                         std::static_pointer_cast<Originating>(shared_from_this()));
  }
}

void Originating::bearer_refused() {
  const auto effects = machine_.on_bearer_refused();
  if (!effects.empty()) drop_early_dialogs();
  run(effects);
}

void Originating::on_event(Event event, const sip::Message* response) {
  const bool branch_ends = event != Event::provisional && event != Event::cancel;
  if (branch_ends && event != Event::success) drop_early_dialogs();
  if (model().emergency) {
    const auto read = machine_.as_read(event);
    run(machine_.on(read), read, response);
  } else {
    pass_on(event, response);
  }
  if (event == Event::success) drop_early_dialogs();
  if (machine_.machine().state() != State::forwarded) stop_listening_for_bearer();
}

void Originating::before_relay(sip::Message& response) {
  note_response(response);
  auto loose = model();
  if (auto& priority = dialog_of(response, loose).priority) priority->on_response(response);
  screen_to_ue(response);
  initial_.negotiate_keep_alive(response);
}

void Originating::run(const machines::Effects<Effect>& effects, Event event, const sip::Message* response) {
  const auto& config = node().config;
  const auto& e_cscf = config.e_cscfs[machine_.e_cscf()];
  for (const auto effect : effects) {
    switch (effect) {
      case Effect::forward_to_e_cscf:
        initial_.prepare_emergency(false);
        send(initial_.to_e_cscf(e_cscf));
        break;
      case Effect::forward_via_s_cscf:
        initial_.prepare_emergency(true);
        send(initial_.via_s_cscf(e_cscf));
        break;
      case Effect::try_next_e_cscf: send(initial_.to_e_cscf(e_cscf)); break;
      case Effect::treat_as_ordinary:
        initial_.prepare_ordinary();
        if (initial_.is_authorised()) send(initial_.as_ordinary());
        break;
      case Effect::pass_on: pass_on(event, response); break;
      case Effect::send_403:
        transaction().respond(403, "only emergency requests are allowed without an ordinary registration");
        break;
      case Effect::send_380: reject_with_alternative_service(transaction(), initial_.path(), config); break;
      case Effect::ignore: transaction().ignore(); break;
      case Effect::cancel_branch: cancel_branch(); break;
      case Effect::release_answer: release(*response); break;
      case Effect::forward_late_answer: forward_late(*response); break;
    }
  }
}

void Originating::send(InitialRequest::Attempt attempt) {
  const auto hop = sip::choose_next_hop(attempt.request, stack().settings(), request().flow.local);
  start_branch(std::move(attempt.request), hop, attempt.record_route, std::move(attempt.dialog));
}

// Acts for the UE, which has been told that the call failed: each 2xx is acknowledged, and each dialog ended once.
void Originating::release(const sip::Message& answer) {
  const auto dialog = towards_network(answer);
  const auto send_within = [&](std::string_view method, std::uint32_t sequence) {
    auto message = dialog.make_request(method, sequence);
    if (const auto& esnet = node().config.esnet; !esnet.empty()) message.append("Resource-Priority", esnet);
    const auto hop =
        sip::choose_next_hop(message, stack().settings(), request().flow.local).value_or(sip::Hop{model().to_network});
    if (method == "ACK") {
      stack().send_ack(std::move(message), hop.flow);
    } else {
      stack().send_request(std::move(message), hop, nullptr);
    }
  };
  const auto invite = request().envelope.cseq.number;
  send_within("ACK", invite);
  if (contains(released_, dialog.remote)) return;
  released_.push_back(dialog.remote);
  // The UE may have used the next few numbers for PRACK and UPDATE; a gap is allowed (RFC 3261 12.2.2).
  send_within("BYE", invite + std::min<std::uint32_t>(100, UINT32_MAX - invite));
}

// The server transaction has given its final response, so this one goes past it (RFC 3261 16.7 step 9).
void Originating::forward_late(sip::Message answer) {
  before_relay(answer);
  stack().transport().send_response(request().flow, request().envelope.via, answer.text());
}

void Originating::stop_listening_for_bearer() {
  auto& sessions = node().sessions_being_set_up;
  for (auto [at, end] = sessions.equal_range(request().envelope.call_id); at != end; ++at) {
    if (at->second.lock().get() != this) continue;
    sessions.erase(at);
    return;
  }
}

}  // namespace mayday::emergency
