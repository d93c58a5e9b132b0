#include "mayday/statemachines/check/emergency/call_step.hpp"

#include <utility>

#include "mayday/spec/ids/emergency.hpp"

namespace mayday::machines::check::call {
namespace {

constexpr Time timer_c{181'000};
constexpr Time give_up_time{32'000};

/// The facts that a table still asks about once a request is under way. Forgetting the others merges states that can
/// no longer be told apart.
std::uint32_t lasting_facts(const Table& table) {
  auto facts = Facts<emergency::Fact>().set(emergency::Fact::first_bypassed).bits();
  for (const auto& row : table.rows) {
    if (row.event > static_cast<Byte>(emergency::Event::next)) facts |= row.facts_true | row.facts_false;
  }
  return facts;
}

}  // namespace

void Step::take(Action action) {
  switch (action) {
    case send_request:
    case repeat_request:
      note_input("ue", method());
      state_.seen |= requested;
      fire_server(server::Event::request);
      break;
    case send_ack:
      note_input("ue", "ACK");
      fire_server(server::Event::ack);
      break;
    case send_cancel:
      note_input("ue", "CANCEL");
      if ((state_.seen & (got_success | got_failure)) == 0) state_.seen |= caller_cancelled;
      if (state_.cancel_server.state == static_cast<Byte>(server::State::terminated)) state_.cancel_server = {};
      fire_cancel_server(server::Event::request);
      break;
    case refuse_bearer:
      note_input("", "bearer-refused");
      run(with_request([](emergency::Request& request) { return request.on_bearer_refused(); }));
      break;
    case answer_cancel:
    case answer_bye:
      if (log_ != nullptr)
        note_input(next_hop(action == answer_cancel ? state_.cancelled_attempt : state_.e_cscf),
                   action == answer_cancel ? "200 CANCEL" : "200 BYE");
      fire_own(action == answer_cancel ? Own::cancel : Own::bye, client::Event::success);
      break;
    default:
      if (action < first_of_attempts) {
        take_timer(action);
      } else {
        take_from_attempt((action - first_of_attempts) / actions_per_attempt,
                          static_cast<Action>((action - first_of_attempts) % actions_per_attempt));
      }
  }
  for (auto& attempt : state_.attempts) {
    if (attempt.client.state == static_cast<Byte>(client::State::terminated)) attempt = {};
  }
}

void Step::take_timer(Action action) {
  if (action == branch_timer) {
    const auto event = std::exchange(state_.branch_timer, 0);
    note_input("", branch::table().events[event]);
    fire_branch(static_cast<branch::Event>(event));
    return;
  }
  const int which = (action - first_timer) / 2;
  auto& transaction =
      *std::array{&state_.server, &state_.cancel_server, &state_.cancel_client, &state_.bye_client}.at(which);
  const auto event =
      std::exchange((action - first_timer) % 2 == 0 ? transaction.repeat_timer : transaction.life_timer, 0);
  note_input("", (which < 2 ? server::invite_table() : client::invite_table()).events[event]);
  if (which == 0) {
    fire_server(static_cast<server::Event>(event));
  } else if (which == 1) {
    fire_cancel_server(static_cast<server::Event>(event));
  } else {
    fire_own(which == 2 ? Own::cancel : Own::bye, static_cast<client::Event>(event));
  }
}

void Step::take_from_attempt(std::size_t attempt, Action action) {
  auto& [transaction, final_response] = state_.attempts[attempt];
  const bool unanswered = transaction.state == static_cast<Byte>(client::State::calling);
  if (action == attempt_undeliverable) {
    if (log_ != nullptr) note_input(next_hop(attempt), "undeliverable");
    next_hop_unavailable_ = true;
    fire_client(attempt, client::Event::transport_error);
  } else if (action >= attempt_timer) {
    const auto event = std::exchange(action == attempt_timer ? transaction.repeat_timer : transaction.life_timer, 0);
    note_input("", client::invite_table().events[event]);
    next_hop_unavailable_ = unanswered;
    fire_client(attempt, static_cast<client::Event>(event));
  } else {
    const int status = statuses[action];
    if (log_ != nullptr) note_input(next_hop(attempt), std::to_string(status).append(" ").append(method()));
    if (status >= 200) final_response = action;
    if (status == 200) state_.seen |= answer_arrived;
    next_hop_unavailable_ = status == 480;
    fire_client(attempt, client::event_for(status), status);
  }
}

template <class Use>
Effects<emergency::Effect> Step::with_request(Use use) {
  const Facts<emergency::Fact> facts(state_.facts);
  emergency::Request request(caller_, facts, state_.e_cscf_count, readings_);
  if (state_.request != 0) request.resume({static_cast<emergency::State>(state_.request), facts, state_.e_cscf});
  const auto effects = use(request);
  const auto progress = request.progress();
  state_.facts =
      state_.request != 0 ? progress.facts.bits() : progress.facts.bits() & lasting_facts(request.machine().table());
  state_.request = static_cast<Byte>(progress.state);
  state_.e_cscf = static_cast<Byte>(progress.e_cscf);
  return effects;
}

void Step::start_request() {
  run(with_request([](emergency::Request& request) { return request.start(); }));
}

void Step::on_event(forwarding::Event event, Response response) {
  if (state_.treated_as_emergency == 0) {
    if (state_.branch != 0) pass_on(event, response);
    return;
  }
  const auto effects =
      with_request([&](emergency::Request& request) { return request.on(event = request.as_read(event)); });
  run(effects, event, response);
}

void Step::run(const Effects<emergency::Effect>& effects, forwarding::Event event, Response response) {
  using emergency::Effect;
  for (const auto effect : effects) {
    switch (effect) {
      case Effect::forward_to_e_cscf:
      case Effect::forward_via_s_cscf:
      case Effect::try_next_e_cscf:
        state_.treated_as_emergency = 1;
        start_attempt(effect == Effect::forward_via_s_cscf);
        break;
      case Effect::treat_as_ordinary: start_attempt(true); break;
      case Effect::pass_on: pass_on(event, response); break;
      case Effect::send_403: respond({403, own}); break;
      case Effect::send_380: respond({380, own}); break;
      case Effect::ignore:
        state_.server = {static_cast<Byte>(server::State::terminated)};
        note_outcome(0);
        break;
      case Effect::cancel_branch: fire_branch(branch::Event::cancel); break;
      case Effect::forward_late_answer: to_caller(method(), response); break;
      case Effect::release_answer:
        to_next_hop(state_.e_cscf, "ACK", -1);
        if (std::exchange(state_.bye_sent, 1) == 0) fire_own(Own::bye, client::Event::start);
        state_.seen |= answer_released;
        break;
    }
  }
}

void Step::start_attempt(bool through_s_cscf) {
  const auto bit = static_cast<Byte>(1U << state_.e_cscf);
  if ((state_.tried & bit) != 0) state_.seen |= tried_twice;
  if ((state_.seen & caller_cancelled) != 0) state_.seen |= tried_after_cancel;
  if ((state_.seen & is_emergency) == 0) state_.seen |= ordinary_request_left;
  if (!through_s_cscf || readings_.takes(reading::e_cscf_behind_s_cscf::tried)) state_.tried |= bit;

  if (state_.e_cscf == 0) state_.through_s_cscf = through_s_cscf ? 1 : 0;
  state_.attempts[state_.e_cscf] = {};
  state_.branch = state_.branch_timer = 0;
  fire_client(state_.e_cscf, client::Event::start);
  fire_branch(branch::Event::start);
}

void Step::fire_branch(branch::Event event, Response response) {
  using branch::Effect;
  branch::Branch machine(branch::table(), static_cast<branch::State>(state_.branch));
  const auto effects = machine.fire(event, Facts<branch::Fact>().set(branch::Fact::invite, state_.invite != 0));
  state_.branch = static_cast<Byte>(machine.state());
  for (const auto effect : effects) {
    switch (effect) {
      case Effect::start_timer_c:
      case Effect::start_give_up_timer:
        state_.branch_timer =
            static_cast<Byte>(effect == Effect::start_timer_c ? branch::Event::timer_c : branch::Event::give_up_timer);
        start_timer(branch_timer, effect == Effect::start_timer_c ? timer_c : give_up_time);
        break;
      case Effect::stop_timer: state_.branch_timer = 0; break;
      case Effect::send_cancel:
        state_.cancel_client = {};
        state_.cancelled_attempt = state_.e_cscf;
        fire_own(Own::cancel, client::Event::start);
        break;
      case Effect::abandon_transaction: fire_client(state_.e_cscf, client::Event::abandon); break;
      case Effect::report_silence: on_event(forwarding::Event::silence); break;
      case Effect::report_stall: on_event(forwarding::Event::stall); break;
      case Effect::report_unreachable: on_event(forwarding::Event::unreachable); break;
      case Effect::report_response:
        if (forwarding::worth_keeping(forwarding::event_for(response.status))) {
          state_.earlier_failure = state_.attempts[state_.e_cscf].final_response;
          state_.earlier_failure_from = state_.e_cscf;
        }
        on_event(forwarding::event_for(response.status), response);
        break;
    }
  }
}

void Step::pass_on(forwarding::Event event, Response response) {
  using forwarding::Effect;
  using forwarding::Fact;
  forwarding::Forwarding machine(forwarding::table(), static_cast<forwarding::State>(state_.forwarding));
  const auto effects = machine.fire(
      event,
      Facts<Fact>().set(Fact::invite, state_.invite != 0).set(Fact::earlier_failure, state_.earlier_failure != 0));
  state_.forwarding = static_cast<Byte>(machine.state());
  for (const auto effect : effects) {
    switch (effect) {
      case Effect::relay_response: respond(response); break;
      case Effect::relay_earlier_failure:
        if (state_.earlier_failure != 0) respond({statuses[state_.earlier_failure], state_.earlier_failure_from});
        break;
      case Effect::send_408: respond({408, own}); break;
      case Effect::send_487: respond({487, own}); break;
      case Effect::send_500: respond({500, own}); break;
      case Effect::cancel_branch: fire_branch(branch::Event::cancel); break;
      case Effect::send_nothing:
        fire_server(server::Event::abandon);
        note_outcome(0);
        break;
    }
  }
}

void Step::respond(Response response) { fire_server(server::event_for(response.status), response); }

// A status of 0 is the lack of one.
void Step::note_outcome(int status) {
  auto& seen = state_.seen;
  const auto outcome = status == 0 ? got_nothing : status < 300 ? got_success : got_failure;
  // A 2xx may be repeated end to end; a failure is repeated only by the transaction, which does not come here.
  if ((seen & (got_failure | got_nothing | (outcome == got_success ? 0U : got_success))) != 0) seen |= two_outcomes;
  seen |= outcome;
  if (status == 380 && (seen & caller_cancelled) != 0) seen |= told_to_redial;
  if (outcome != got_success && next_hop_unavailable_ && (seen & (is_emergency | caller_cancelled)) == is_emergency) {
    seen |= state_.tried == (1U << state_.e_cscf_count) - 1 ? refused_as_unavailable : refused_too_early;
  }
}

void Step::note_input(std::string_view from, std::string_view what, int transaction) {
  if (log_ != nullptr) log_->input = {std::string(from), "pcscf", std::string(what), transaction};
}

// A status of 0 is the latest response once more.
void Step::to_caller(std::string_view method, Response response) {
  if (response.status >= 200 && method != "CANCEL") note_outcome(response.status);
  if (log_ == nullptr) return;
  const auto status = response.status == 0 ? "repeated response to" : std::to_string(response.status);
  const bool from_s_cscf = response.attempt == 0 && state_.through_s_cscf != 0;
  log_->outputs.push_back({"pcscf", "ue", status + " " + std::string(method), from_s_cscf ? -1 : response.attempt + 1});
}

// A transaction of -1 is a new one, and 0 the latest with that hop.
void Step::to_next_hop(std::size_t attempt, std::string_view method, int transaction) {
  if (log_ != nullptr) log_->outputs.push_back({"pcscf", next_hop(attempt), std::string(method), transaction});
}

std::string Step::next_hop(std::size_t attempt) const {
  return attempt == 0 && state_.through_s_cscf != 0 ? "s-cscf" : "e-cscf-" + std::to_string(attempt + 1);
}

}  // namespace mayday::machines::check::call
